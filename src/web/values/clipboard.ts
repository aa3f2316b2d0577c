import type { Json } from '../../client/index.js';
import { textOf } from './cell-text.js';

/** What a spreadsheet would run as a formula, and text that already looks like a guarded formula. */
const FORMULA = /^'*(\s*[=+\-@]|[\t\r\n])/;
const FIELD = /(?:"((?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n?|\n|$)/y;

/** Tab-separated, as spreadsheets copy. Text that starts like a formula gets a `'` in front. */
export function toClipboard(cells: readonly (readonly (Json | undefined)[])[]): string {
  const text = cells.map((row) => row.map(fieldOf).join('\t')).join('\n');
  // A last line end is not a row, so an empty last row needs one of its own.
  return text === '' || text.endsWith('\n') ? `${text}\n` : text;
}

export function fromClipboard(text: string): string[][] {
  const rows: string[][] = [[]];
  for (FIELD.lastIndex = 0; ;) {
    const [, quoted, plain, end] = FIELD.exec(text)!;
    const field = quoted?.replaceAll('""', '"') ?? plain!;
    rows.at(-1)!.push(field.startsWith("'") && FORMULA.test(field) ? field.slice(1) : field);
    if (end === '\t') continue;
    if (FIELD.lastIndex === text.length) return rows;
    rows.push([]);
  }
}

function fieldOf(cell: Json | undefined): string {
  const text = typeof cell === 'string' && FORMULA.test(cell) ? `'${cell}` : textOf(cell ?? undefined);
  return /^"|[\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
