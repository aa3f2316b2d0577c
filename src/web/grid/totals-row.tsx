import type { VNode } from 'preact';
import { Cells, placeIn } from './cell.js';
import type { PlacedColumn } from './use-column-layout.js';
import type { ColumnScroll } from './use-column-scroll.js';
import type { LineSource } from './use-lines.js';

export function TotalsRow({ source, columns }: { readonly source: LineSource; readonly columns: ColumnScroll }): VNode {
  const { result: figures, isStale } = source.totals;
  function renderCell(column: PlacedColumn): VNode {
    const figure = figures?.get(column.name);
    const isLabel = column.index === 0;
    return (
      <div
        {...placeIn(column, false)}
        key={column.name}
        role={isLabel ? 'rowheader' : 'gridcell'}
        title={figure?.toString()}
      >
        {isLabel ? figures && source.totalsLabel : column.displayFigure(figure)}
      </div>
    );
  }
  const rowIndex = (source.result?.count ?? 0) + 2;
  return (
    <div class="row totals" role="row" aria-rowindex={rowIndex} aria-label="Totals" aria-busy={figures && isStale}>
      <Cells columns={columns} render={renderCell} />
    </div>
  );
}
