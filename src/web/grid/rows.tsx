import type { VNode } from 'preact';
import type { Row, SortKeyInput } from '../../client/index.js';
import { Icon } from '../parts/icon.js';
import type { Live } from '../state/use-live.js';
import { cellOf } from '../values/cell-text.js';
import { formatFigure } from '../values/format.js';
import { isAscending } from '../values/order.js';
import { Cell, placeIn } from './cell.js';
import type { PlacedColumn } from './use-column-scroll.js';

interface RowProps {
  readonly columns: readonly PlacedColumn[];
  /** The column of the cursor, if it is in this row. */
  readonly cursor?: number;
}

interface HeaderProps extends RowProps {
  readonly order: readonly SortKeyInput[];
  readonly onSort: (column: PlacedColumn, event: MouseEvent) => void;
}

export function HeaderRow({ columns, cursor, order, onSort }: HeaderProps): VNode {
  return (
    <div class="row header" role="row" aria-rowindex={1}>
      <div class="row-id" role="columnheader" aria-colindex={1}>
        Row id
      </div>
      {columns.map((column) => {
        const rank = order.findIndex((key) => key.column === column.name);
        const direction = rank < 0 ? undefined : isAscending(order[rank]!) ? 'ascending' : 'descending';
        return (
          <div
            {...placeIn(column, column.index === cursor)}
            key={column.name}
            role="columnheader"
            aria-label={column.name}
            aria-sort={direction}
            title={`${column.name} (${column.type.toLowerCase()})\nClick to sort. Shift-click adds a sort key.`}
            onClick={(event) => onSort(column, event)}
          >
            <span class="name">{column.name}</span>
            {direction && <Icon name={direction} />}
            {direction && order.length > 1 && <small>{rank + 1}</small>}
          </div>
        );
      })}
    </div>
  );
}

interface BodyProps extends RowProps {
  readonly index: number;
  readonly y: number;
  /** Undefined while it loads. */
  readonly row: Row | undefined;
  readonly isLoaded: (column: string) => boolean;
  readonly onClick: (column: PlacedColumn) => void;
  readonly onDelete: ((row: Row) => void) | undefined;
}

export function BodyRow({ columns, cursor, index, y, row, isLoaded, onClick, onDelete }: BodyProps): VNode {
  return (
    <div
      class={cursor === undefined ? 'row' : 'row current'}
      role="row"
      aria-rowindex={index + 2}
      style={{ top: `${y}px` }}
    >
      <div class="row-id" role="rowheader" aria-colindex={1} aria-label={row?.rowId} title={row?.rowId}>
        <span class="name">{row?.rowId}</span>
        {row && onDelete && (
          <button class="plain" tabIndex={-1} aria-label="Delete row" title="Delete row" onClick={() => onDelete(row)}>
            <Icon name="trash" />
          </button>
        )}
      </div>
      {columns.map((column) =>
        row && isLoaded(column.name) ? (
          <Cell
            key={column.name}
            column={column}
            value={cellOf(row, column.name)}
            hasCursor={column.index === cursor}
            onClick={() => onClick(column)}
          />
        ) : (
          <div {...placeIn(column, column.index === cursor)} key={column.name} role="gridcell" aria-busy="true" />
        ),
      )}
    </div>
  );
}

interface TotalsProps extends RowProps {
  readonly index: number;
  readonly label: string;
  readonly totals: Live<ReadonlyMap<string, number | null>>;
}

export function TotalsRow({ columns, index, label, totals: { result: figures, isStale } }: TotalsProps): VNode {
  return (
    <div class="row totals" role="row" aria-rowindex={index + 2} aria-label="Totals" aria-busy={figures && isStale}>
      <div class="row-id" role="rowheader" aria-colindex={1}>
        {figures && label}
      </div>
      {columns.map((column) => {
        const figure = figures?.get(column.name);
        return (
          <div {...placeIn(column, false)} key={column.name} role="gridcell" title={figure?.toString()}>
            {figure !== undefined && formatFigure(figure)}
          </div>
        );
      })}
    </div>
  );
}
