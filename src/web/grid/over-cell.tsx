import type { ComponentChildren, VNode } from 'preact';
import type { PlacedColumn } from './use-column-layout.js';
import type { GridState } from './use-grid.js';
import { ROW_PX } from './use-row-scroll.js';

interface Props {
  readonly grid: GridState;
  readonly kind: 'editor' | 'refusal';
  readonly index: number;
  readonly column: PlacedColumn;
  readonly children: ComponentChildren;
}

/** A box at a cell. It lies over the grid and not in a row, so that it outlives a row that moves or is deleted. */
export function OverCell({ grid: { rows, scroller }, kind, index, column, children }: Props): VNode {
  const y = Math.min(Math.max(index * ROW_PX - rows.top, 0), rows.bodyHeight - ROW_PX);
  const scrollLeft = scroller.current?.scrollLeft ?? 0;
  const left = column.isPinned ? column.left + scrollLeft : Math.max(column.left, scrollLeft);
  const style = {
    top: `${y}px`,
    '--left': `${left}px`,
    '--right-edge': `${scrollLeft + rows.viewport.width}px`,
    '--width': `${column.width}px`,
  };
  return (
    <div class={`over-cell ${kind}${y > rows.bodyHeight / 2 ? ' up' : ''}`} style={style}>
      {children}
    </div>
  );
}
