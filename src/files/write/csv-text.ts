import { valueIn } from '../../engine/values/row.js';
import type { Columns, Json } from '../../engine/values/json.js';
import { textOf } from '../../engine/values/text.js';

/** What makes a spreadsheet run a cell, also behind spaces and in full-width form. */
const FORMULA_START = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
/** Some spreadsheets split at semicolons or tabs, where the rest of a cell could start a formula. */
const NEEDS_QUOTES = /[",;|\t\r\n]|^\s|\s$/;

export function csvHeader(names: readonly string[]): string {
  return csvLine(names.map(csvCell));
}

export function csvRow(row: Columns, names: readonly string[]): string {
  return csvLine(names.map((name) => csvCell(valueIn(row, name))));
}

/** Readers skip a blank line, so a lone empty cell is quoted. */
function csvLine(cells: readonly string[]): string {
  return `${cells.join(',') || '""'}\r\n`;
}

function csvCell(value: Json | undefined): string {
  if (value === undefined || value === null) return '';
  if (typeof value === 'number') return String(value);
  const written = textOf(value);
  const text = FORMULA_START.test(written) ? `'${written}` : written;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
