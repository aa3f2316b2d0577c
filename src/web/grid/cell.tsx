import type { ComponentChildren, JSX, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Json } from '../../client/index.js';
import { textOf } from '../values/cell-text.js';
import type { PlacedColumn } from './use-column-layout.js';
import type { ColumnScroll } from './use-column-scroll.js';

export const CURSOR_ID = 'grid-cursor';

const FLASH_MS = 900;
/** More than a cell has room for. The editor shows the whole text. */
const SHOWN_CHARACTERS = 400;
const TOOLTIP_FROM_CHARACTERS = 16;

export type CellAttributes = JSX.IntrinsicElements['div'];

/** What the cells of every kind of row share. */
export function placeIn(column: PlacedColumn, hasCursor: boolean): CellAttributes {
  const kind = column.index === 0 ? ' row-id' : column.type === 'NUMBER' && !column.isTime ? ' number' : '';
  return {
    id: hasCursor ? CURSOR_ID : undefined,
    class: `cell${kind}${hasCursor ? ' cursor' : ''}`,
    style: { left: `${column.left}px`, width: `${column.width}px` },
    'aria-colindex': column.index + 1,
  };
}

/** One row's cells. The pinned ones are in a box that sticks to the left edge. */
export function Cells(props: { columns: ColumnScroll; render: (column: PlacedColumn) => ComponentChildren }): VNode {
  return (
    <>
      <div class="pinned" role="presentation">
        {props.columns.pinned.map(props.render)}
      </div>
      {props.columns.scrolled.map(props.render)}
    </>
  );
}

interface Props {
  readonly attributes: CellAttributes;
  readonly value: Json | undefined;
  readonly text: string;
  readonly styleName?: string;
}

/** It flashes when its value changes, and not when it only scrolls into view. */
export function Cell({ attributes, value, text, styleName }: Props): VNode {
  const element = useRef<HTMLDivElement>(null);
  const last = useRef(value);
  useLayoutEffect(() => {
    const before = last.current;
    last.current = value;
    if (JSON.stringify(before) === JSON.stringify(value)) return;
    const isNumeric = typeof before === 'number' && typeof value === 'number';
    const kind = isNumeric ? (value > before ? 'up' : 'down') : 'changed';
    element.current!.animate([{ backgroundColor: `var(--flash-${kind})`, offset: 0 }], FLASH_MS);
  }, [value]);

  const exact = textOf(value).slice(0, SHOWN_CHARACTERS);
  return (
    <div
      {...attributes}
      ref={element}
      role="gridcell"
      title={exact.length > TOOLTIP_FROM_CHARACTERS || exact !== text ? exact : undefined}
      data-style={styleName}
    >
      {text.slice(0, SHOWN_CHARACTERS)}
    </div>
  );
}
