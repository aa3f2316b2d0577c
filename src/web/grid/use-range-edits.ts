import type { RefObject } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Json, Row } from '../../client/index.js';
import type { Line } from '../api/lines.js';
import { readRows } from '../api/reads.js';
import { type Culprit, RequestError, codeOf, messageOf } from '../api/request-error.js';
import { stepOf } from '../api/row-writes.js';
import type { Screen } from '../state/screen.js';
import { cellOf } from '../values/cell-text.js';
import { fromClipboard, toClipboard } from '../values/clipboard.js';
import type { TableColumn } from '../values/columns.js';
import { countOf } from '../values/format.js';
import { pastedChanges } from './pasted-changes.js';
import type { LineSource } from './use-lines.js';
import type { Selection } from './use-selection.js';

export interface RangeEdits {
  /** Why the last paste or clearing was refused. */
  readonly refusal: (Culprit & { readonly message: string }) | undefined;
  readonly dismiss: () => void;
  readonly clear: () => void;
}

const MOST_PASTED_ROWS = 10_000;
const CUT = 'the cut';

/** Copying, cutting, pasting and clearing. Clipboard events need no permission, and work without TLS too. */
export function useRangeEdits(
  grid: RefObject<HTMLElement | null>,
  screen: Screen,
  source: LineSource,
  selection: Selection,
): RangeEdits {
  const [refusal, setRefusal] = useState<RangeEdits['refusal']>();
  const { first, last } = selection.columns;
  // Whole rows are copied without their ids, so that they can be pasted over other rows. A group needs its name.
  const left = Math.max(first, 1);
  const selectedRows = (): Row[] => selection.lines().flatMap(({ row }) => row ?? []);

  function copy(): string {
    const columns = source.columns.slice(left, last + 1);
    const hasNames = first === 0 && screen.group.length > 0;
    const nameOf = ({ row, group }: Line): Json[] => (hasNames ? [row ? row.rowId : group.path.at(-1)!] : []);
    const cellIn = ({ row, group }: Line, { name }: TableColumn): Json | undefined =>
      row ? cellOf(row, name) : group.figures.get(name);
    return toClipboard(selection.lines().map((line) => [...nameOf(line), ...columns.map((it) => cellIn(line, it))]));
  }

  /** The selection knows cells outside the window only as they were when picked, which may be before the last paste. */
  async function upToDate(rows: readonly Row[], columns: readonly TableColumn[]): Promise<Row[]> {
    const { lines = [], only } = source.result ?? {};
    const hasColumns = columns.every(({ name }) => only?.includes(name) ?? true);
    const live = new Set(hasColumns ? lines.map(({ row }) => row?.rowId) : []);
    const others = rows.flatMap(({ rowId }) => (live.has(rowId) ? [] : rowId));
    const fresh = new Map((await readRows(screen.server, screen.query.table, others)).map((row) => [row.rowId, row]));
    return rows.map((row) => fresh.get(row.rowId) ?? row);
  }

  /** The selected rows, or as many from the first of them as the texts need. */
  async function rowsFor(height: number, columns: readonly TableColumn[]): Promise<(Row | undefined)[]> {
    const isSelected = selection.size % height === 0 && columns.length <= last - left + 1;
    // A group's line takes no text, so each text after it would land a row too low.
    if (height > 1 && selection.lines().some(({ group }) => group)) {
      throw new Error('Several lines cannot be pasted over a group. Select rows inside one group.');
    }
    if (isSelected) return upToDate(selectedRows(), columns);
    const offset = Math.min(selection.cursor!.row, selection.end!.row);
    const { lines } = await source.read({ offset, limit: height, only: columns.map(({ name }) => name) });
    if (lines[0]?.key !== selection.lines()[0]?.key) throw new Error('The rows have moved. Select a cell again.');
    if (lines.some(({ group }) => group)) throw new Error('These cells would run into the next group.');
    return Array.from({ length: height }, (_, at) => lines[at]?.row);
  }

  async function fill(name: string, texts: readonly string[][]): Promise<void> {
    if (!screen.canWrite) throw new Error('You may only read.');
    if (texts.length > MOST_PASTED_ROWS) throw new Error('These are too many rows to paste. Import them as a file.');
    const width = texts.reduce((most, line) => Math.max(most, line.length), 0);
    const selectedWidth = last - left + 1;
    const columns = source.columns.slice(left, left + (selectedWidth % width === 0 ? selectedWidth : width));
    if (columns.length < width) throw new Error(`${countOf(width, 'column')} do not fit here. Start further left.`);
    if (columns.every(({ isComputed }) => isComputed)) throw new Error('These cells are computed.');
    // A cut may remove only the values that went to the clipboard.
    const rows = name === CUT ? selectedRows() : await rowsFor(texts.length, columns);
    const { edits, added } = pastedChanges(texts, rows, columns);
    if (edits.length + added.length === 0) return;
    await screen.history.run(stepOf(name, { edits, added }));
    const newRows = added.length > 0 ? ` and added ${countOf(added.length, 'row')}` : '';
    screen.notify(`Changed ${countOf(edits.length, 'cell')}${newRows}.`);
  }

  function tryToFill(name: string, texts: readonly string[][]): void {
    if (selection.size === 0) return;
    fill(name, texts).catch((error: unknown) => {
      const reason = codeOf(error) === 'CONFLICT' ? 'Some of these cells have just changed.' : messageOf(error);
      // Without an answer, the write may or may not have been made.
      const message = codeOf(error) === 'UNAVAILABLE' ? reason : `${reason} Nothing was changed.`;
      setRefusal({ ...(error instanceof RequestError && error.culprit), message });
    });
  }

  useLayoutEffect(() => {
    const onClipboard = (event: ClipboardEvent): void => {
      const { type, clipboardData } = event;
      if (document.activeElement !== grid.current || !clipboardData) return;
      event.preventDefault();
      if (selection.size === 0) return screen.notify('No cells are selected yet.');
      if (type !== 'paste') clipboardData.setData('text/plain', copy());
      if (type === 'cut') tryToFill(CUT, [['']]);
      const hasText = type === 'paste' && clipboardData.types.includes('text/plain');
      if (hasText) tryToFill('the paste', fromClipboard(clipboardData.getData('text/plain')));
    };
    const types = ['copy', 'cut', 'paste'] as const;
    for (const type of types) document.addEventListener(type, onClipboard);
    return () => types.forEach((type) => document.removeEventListener(type, onClipboard));
  });

  return { refusal, dismiss: () => setRefusal(undefined), clear: () => tryToFill('the clearing', [['']]) };
}
