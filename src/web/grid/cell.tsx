import type { JSX, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Json } from '../../client/index.js';
import { textOf } from '../values/cell-text.js';
import { paddingOf } from './use-column-layout.js';
import type { PlacedColumn } from './use-column-scroll.js';

export const CURSOR_ID = 'grid-cursor';

const FLASH_MS = 900;
/** More than a cell has room for. The editor shows the whole text. */
const SHOWN_CHARACTERS = 400;
const TOOLTIP_FROM_CHARACTERS = 30;

interface CellProps {
  readonly column: PlacedColumn;
  readonly value: Json | undefined;
  readonly hasCursor: boolean;
  readonly onClick: () => void;
}

/** What the cells of every kind of row share. */
export function placeIn(column: PlacedColumn, hasCursor: boolean): JSX.IntrinsicElements['div'] {
  return {
    id: hasCursor ? CURSOR_ID : undefined,
    class: `cell${column.type === 'NUMBER' ? ' number' : ''}${hasCursor ? ' cursor' : ''}`,
    style: { left: `${column.left}px`, width: `${column.width}px` },
    'aria-colindex': column.index + 2,
  };
}

/** It flashes when its value changes, and not when it only comes into sight. */
export function Cell({ column, value, hasCursor, onClick }: CellProps): VNode {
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

  const text = textOf(value).slice(0, SHOWN_CHARACTERS);
  return (
    <div
      {...placeIn(column, hasCursor)}
      ref={element}
      role="gridcell"
      title={text.length > TOOLTIP_FROM_CHARACTERS ? text : undefined}
      data-null={value === null || undefined}
      data-padding={typeof value === 'number' ? paddingOf(text, column.decimals) : undefined}
      onClick={onClick}
    >
      {text}
    </div>
  );
}
