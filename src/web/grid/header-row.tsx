import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Icon } from '../parts/icon.js';
import type { Screen } from '../state/screen.js';
import { moveColumn } from '../values/columns.js';
import { isAbout } from '../values/header-filters.js';
import { isAscending } from '../values/order.js';
import { type CellAttributes, Cells, placeIn } from './cell.js';
import { type PlacedColumn, type Resizing, clampWidth } from './use-column-layout.js';
import type { ColumnScroll } from './use-column-scroll.js';

interface Props {
  readonly screen: Screen;
  readonly columns: ColumnScroll;
  /** The cursor's column, if the cursor is in this row. */
  readonly cursor: number | undefined;
  /** Whether the columns are the table's own, and not a pivot's. */
  readonly areOwn: boolean;
  readonly onSort: (column: PlacedColumn, event: MouseEvent) => void;
  readonly onMenu: (column: PlacedColumn) => void;
  readonly onResize: (resizing: Resizing | undefined) => void;
}

export function HeaderRow({ screen, columns, cursor, areOwn, onSort, onMenu, onResize }: Props): VNode {
  const { order, state } = screen;
  const [drag, setDrag] = useState<{ from: PlacedColumn; over?: PlacedColumn }>();

  function movable(column: PlacedColumn): CellAttributes {
    return {
      draggable: true,
      onDragStart: ({ dataTransfer }) => {
        dataTransfer?.setData('application/x-rowcast-column', column.name);
        setDrag({ from: column });
      },
      onDragOver: (event) => {
        if (!drag) return;
        event.preventDefault();
        if (drag.over?.name !== column.name) setDrag({ ...drag, over: column });
      },
      onDrop: () => drag && screen.update(moveColumn(screen.columns, state, drag.from.name, column.name)),
      onDragEnd: () => setDrag(undefined),
      onContextMenu: (event) => {
        event.preventDefault();
        onMenu(column);
      },
    };
  }

  function setWidth(name: string, width: number | undefined): void {
    const others = Object.entries(state.widths ?? {}).filter(([other]) => other !== name);
    const widths = width === undefined ? others : [...others, [name, width] as const];
    screen.update({ widths: widths.length > 0 ? Object.fromEntries(widths) : undefined }, 'replace');
  }

  function startResizing({ name, width }: PlacedColumn, start: PointerEvent): void {
    // Otherwise the browser starts to drag the whole header.
    start.preventDefault();
    const ended = new AbortController();
    const widthAt = ({ clientX }: PointerEvent): number => clampWidth(width + clientX - start.clientX);
    const end = (event: PointerEvent): void => {
      ended.abort();
      if (event.type === 'pointerup' && event.clientX !== start.clientX) setWidth(name, widthAt(event));
      onResize(undefined);
    };
    (start.currentTarget as Element).setPointerCapture(start.pointerId);
    addEventListener('pointermove', (event) => onResize({ name, width: widthAt(event) }), { signal: ended.signal });
    for (const type of ['pointerup', 'pointercancel'] as const) addEventListener(type, end, { signal: ended.signal });
  }

  function renderCell(column: PlacedColumn): VNode {
    const { name, label, index } = column;
    const rank = order.findIndex((key) => key.column === name);
    const direction = rank < 0 ? undefined : isAscending(order[rank]!) ? 'ascending' : 'descending';
    const hasMenu = areOwn && index > 0;
    const isFiltered = screen.privateFilters.some((filter) => isAbout(name, filter));
    const isDropTarget = drag?.over?.name === name && drag.from.name !== name;
    return (
      <div
        {...placeIn(column, index === cursor)}
        {...(hasMenu && movable(column))}
        key={name}
        role="columnheader"
        aria-label={label}
        aria-sort={direction}
        title={hasMenu ? describe(screen, column) : label}
        data-drop={isDropTarget ? (drag.from.index < index ? 'after' : 'before') : undefined}
        onClick={(event) => !(event.target as Element).closest('button, .edge') && onSort(column, event)}
      >
        <span class="name">{label}</span>
        {direction && <Icon name={direction} />}
        {direction && order.length > 1 && <small>{rank + 1}</small>}
        {hasMenu && (
          <button
            class={isFiltered ? 'plain accent' : 'plain'}
            tabIndex={-1}
            aria-label={`Menu of ${label}`}
            onClick={() => onMenu(column)}
          >
            <Icon name={isFiltered ? 'filter' : 'open'} />
          </button>
        )}
        <span
          class="edge"
          title="Drag to resize. Double-click to fit."
          onPointerDown={(event) => startResizing(column, event)}
          onMouseDown={(event) => event.preventDefault()}
          onDblClick={() => setWidth(name, undefined)}
        />
      </div>
    );
  }

  return (
    <div class="row header" role="row" aria-rowindex={1}>
      <Cells columns={columns} render={renderCell} />
    </div>
  );
}

function describe({ definition }: Screen, { name, type, link }: PlacedColumn): string {
  const expression = definition.columns?.find((column) => column.name === name)?.expression;
  const source = expression === undefined ? (link ? `, links to ${link.parent}` : '') : ` = ${expression}`;
  return `${name} (${type.toLowerCase()})${source}\nClick to sort. Shift-click adds a sort key. Drag to move.`;
}
