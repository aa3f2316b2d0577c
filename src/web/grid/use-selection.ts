import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Line } from '../api/lines.js';
import { messageOf } from '../api/request-error.js';
import type { Screen } from '../state/screen.js';
import { countOf } from '../values/format.js';
import { type Cursor, HEADER_ROW } from './cursor.js';
import type { LoadedLines } from './loaded-lines.js';
import type { LineSource } from './use-lines.js';

/** A corner of the selection. It stays with the line of `key`; `row` is where that line was last seen. */
interface Corner {
  readonly key?: string;
  row: number;
  readonly column: number;
}

interface Picked {
  readonly anchor: Corner;
  readonly end: Corner;
  /** By key, as they were when picked. Undefined while they are fetched. */
  readonly lines?: ReadonlyMap<string, Line>;
}

/** `fresh` asks the server, for when the window may not have heard of a write yet. */
export type SelectMode = 'one' | 'fresh' | 'extend' | 'toggle';

export interface Selection {
  /** The cell that keys act on. */
  readonly cursor: Cursor | undefined;
  /** The corner that Shift and an arrow move. */
  readonly end: Cursor | undefined;
  /** The cursor's line, even if it has moved off the screen. */
  readonly line: Line | undefined;
  /** A selection that starts on a row id has every column. */
  readonly columns: { readonly first: number; readonly last: number };
  readonly size: number;
  /** As they are now, or for those outside the window, as they were when picked. */
  readonly lines: () => Line[];
  readonly has: (index: number) => boolean;
  readonly isCursorAt: (index: number) => boolean;
  readonly select: (to: Cursor, mode?: SelectMode) => void;
  readonly selectAll: () => void;
}

const MOST_ROWS = 10_000;
const MOST_CELLS = 500_000;
/** Where each line was when it was picked. */
const pickedAt = new WeakMap<Line, number>();

/** A selection holds rows and not positions, so it follows its rows as they move. */
export function useSelection(
  { query, state, group, notify }: Screen,
  source: LineSource,
  loaded: LoadedLines,
): Selection {
  const [picked, setPicked] = useState<Picked>();
  const latest = useRef(picked);
  const pick = (next: Picked | undefined): void => setPicked((latest.current = next));
  // Rows that a new filter hides must not stay selected, and nor must a column that takes another's place.
  useLayoutEffect(() => {
    if (picked?.anchor.row !== HEADER_ROW) pick(undefined);
  }, [JSON.stringify([query, group, state.pivot, state.columns, state.hide, state.pin])]);

  // A definition or a write can also move the columns.
  const columnsBefore = useRef(source.columns);
  useLayoutEffect(() => {
    const reach = picked ? Math.max(picked.anchor.column, picked.end.column) : 0;
    const hasMoved = columnsBefore.current.some(({ name }, at) => at <= reach && name !== source.columns[at]?.name);
    columnsBefore.current = source.columns;
    if (hasMoved && picked?.anchor.row !== HEADER_ROW) pick(undefined);
  }, [source.columns]);

  const lastColumn = source.columns.length - 1;
  for (const corner of picked ? [picked.anchor, picked.end] : []) corner.row = loaded.indexOf(corner.key) ?? corner.row;
  const placeOf = ({ row, column }: Corner): Cursor => ({ row, column: Math.min(column, lastColumn) });

  function columnsBetween(from: Cursor, to: Cursor): Selection['columns'] {
    const [first, last] = [Math.min(from.column, to.column), Math.max(from.column, to.column)];
    return { first, last: from.column === 0 ? lastColumn : Math.min(last, lastColumn) };
  }

  function span(from: Cursor, to: Cursor, isFresh: boolean): void {
    const { first, last } = columnsBetween(from, to);
    const only = source.columns.slice(Math.max(first, 1), last + 1).map(({ name }) => name);
    const most = Math.min(MOST_ROWS, Math.ceil(MOST_CELLS / Math.max(1, only.length)));
    const endRow = Math.min(Math.max(to.row, from.row - most + 1, 0), from.row + most - 1);
    if (endRow !== Math.max(to.row, 0)) notify(`A selection holds at most ${countOf(most, 'row')}.`);
    const [top, bottom] = [Math.min(from.row, endRow), Math.max(from.row, endRow)];
    function withLines(lines?: readonly Line[]): Picked {
      lines?.forEach((line, at) => pickedAt.set(line, top + at));
      return {
        anchor: { ...from, key: lines?.[from.row - top]?.key },
        end: { row: endRow, column: to.column, key: lines?.[endRow - top]?.key },
        lines: lines && new Map(lines.map((line) => [line.key, line])),
      };
    }
    const next = withLines(isFresh || source.isStale ? undefined : loaded.slice(top, bottom, only));
    pick(next);
    if (next.lines) return;
    source.read({ offset: top, limit: bottom - top + 1, only }).then(
      ({ lines }) => latest.current === next && pick(withLines(lines)),
      (error: unknown) => notify(messageOf(error)),
    );
  }

  /** From the top down, as copying and pasting take them, whatever the order of the clicks. */
  function toggled(lines: Picked['lines'], line: Line, row: number): Picked['lines'] {
    const next = new Map(lines);
    if (next.delete(line.key)) return next;
    pickedAt.set(line, row);
    const rowOf = (it: Line): number => loaded.indexOf(it.key) ?? pickedAt.get(it)!;
    return new Map([...next.values(), line].toSorted((a, b) => rowOf(a) - rowOf(b)).map((it) => [it.key, it]));
  }

  function select(to: Cursor, mode: SelectMode = 'one'): void {
    const line = loaded.at(to.row);
    const anchor = picked && picked.anchor.row !== HEADER_ROW ? picked.anchor : undefined;
    if (mode === 'extend' && anchor) span(anchor, to, false);
    else if (to.row === HEADER_ROW) pick({ anchor: { ...to }, end: { ...to }, lines: new Map() });
    else if (mode === 'toggle' && line && anchor?.column === 0 && source.result?.only === null) {
      const lines = toggled(picked!.lines, line, to.row);
      pick({ anchor: { ...to, key: line.key }, end: { ...to, key: line.key }, lines });
    } else span(to, to, mode === 'fresh');
  }

  const current = (line: Line): Line => {
    const now = loaded.find(line.key) ?? line;
    const isPartial = source.result?.only && now.row && line.row;
    return isPartial
      ? { key: now.key, row: { ...now.row, columns: { ...line.row.columns, ...now.row.columns } } }
      : now;
  };
  const { anchor, end, lines } = picked ?? {};
  const anchorLine = anchor?.key === undefined ? undefined : lines?.get(anchor.key);
  return {
    cursor: anchor && placeOf(anchor),
    end: end && placeOf(end),
    line: anchorLine ? current(anchorLine) : anchor && !lines ? loaded.at(anchor.row) : undefined,
    columns: anchor && end ? columnsBetween(anchor, end) : { first: 0, last: -1 },
    size: lines?.size ?? 0,
    lines: () => Array.from(lines?.values() ?? [], current),
    has: (index) =>
      lines ? lines.has(loaded.at(index)?.key ?? '') : !!anchor && (index - anchor.row) * (index - end!.row) <= 0,
    isCursorAt: (index) => (anchor?.key === undefined ? anchor?.row === index : loaded.at(index)?.key === anchor.key),
    select,
    selectAll: () => span({ row: 0, column: 1 }, { row: loaded.count - 1, column: lastColumn }, false),
  };
}
