import type { Json } from '../../engine/values/json.js';
import { textOf } from '../../engine/values/text.js';
import { guardFormula, needsQuotes } from '../csv/csv-conventions.js';

/** `quoted` has the positions of the columns whose every cell gets quotes. */
export function csvLine(cells: readonly (Json | undefined)[], quoted: ReadonlySet<number>): string {
  let line = '';
  for (let at = 0; at < cells.length; at++)
    line += (at > 0 ? ',' : '') + csvCell(cells[at], quoted.size > 0 && quoted.has(at));
  // Readers skip a blank line, so a lone empty cell is quoted.
  return `${line || '""'}\r\n`;
}

function csvCell(value: Json | undefined, isQuoted: boolean): string {
  if (value === undefined || value === null) return '';
  const text = typeof value === 'number' ? String(value) : guardFormula(textOf(value));
  return isQuoted || (typeof value !== 'number' && needsQuotes(text)) ? `"${text.replaceAll('"', '""')}"` : text;
}
