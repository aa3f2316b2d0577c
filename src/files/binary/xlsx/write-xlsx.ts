import writeXlsxFile, { type Cell } from 'write-excel-file/node';
import { badInput, quote } from '../../../engine/errors.js';
import type { Json } from '../../../engine/values/json.js';
import { textOf } from '../../../engine/values/text.js';
import { type WrittenColumn, millisecondsOf, writtenTypeOf } from '../typed-columns.js';

const LONGEST_TEXT = 32_767;
const LONGEST_SHEET_NAME = 31;
/** Spreadsheets disagree about the days before it. */
const FIRST_DAY = '1900-03-01';
/** Excel keeps and shows 15 digits, so a longer whole number, such as an id, goes as text. */
const FIRST_LONG_INTEGER = 1e15;
const SAMPLED_CELLS = 200;
/** What XML cannot hold or the library would drop, and text that would be taken for an escape. */
// oxlint-disable-next-line no-control-regex
const NEEDS_ESCAPE = /[\0-\x08\x0b-\x1f\x7f-\x9f\ufdd0-\ufdef\ufffd-\uffff]|\p{Surrogate}|_(?=x[\dA-Fa-f]{4})/gu;

export function writeXlsx(columns: readonly WrittenColumn[], table: string): Promise<Buffer> {
  const writers = columns.map(cellWriterOf);
  const rows: Cell[][] = [columns.map(({ name }) => ({ ...textCell(name, name, 0), fontWeight: 'bold' }))];
  for (let at = 0; at < (columns[0]?.values.length ?? 0); at++)
    rows.push(
      columns.map(({ values }, column) => (values[at] === null ? null : writers[column]!(values[at]!, at + 1))),
    );
  const sheet = table.slice(0, LONGEST_SHEET_NAME).replaceAll(/[\p{C}[\]/\\:*?']/gu, '_');
  return writeXlsxFile(rows, { sheet: sheet || 'table', stickyRowsCount: 1, columns: columns.map(widthOf) }).toBuffer();
}

function cellWriterOf({ name, values }: WrittenColumn): (value: Json, row: number) => Cell {
  const type = writtenTypeOf(values);
  // A sheet has no zones, and nothing finer than milliseconds.
  const fitsSheet = (value: Json): boolean => typeof value !== 'string' || (value >= FIRST_DAY && value.length <= 23);
  if ((type === 'date' || type === 'localTime') && values.every(fitsSheet)) {
    const format = type === 'date' ? 'yyyy-mm-dd' : 'yyyy-mm-dd hh:mm:ss';
    return (value) => ({ type: Date, value: new Date(millisecondsOf(value as string)), format });
  }
  return (value, row) => {
    const isLong = Number.isSafeInteger(value) && Math.abs(value as number) >= FIRST_LONG_INTEGER;
    return typeof value === 'boolean' || (typeof value === 'number' && !isLong)
      ? value
      : textCell(textOf(value), name, row);
  };
}

/** Its format is text too, so that editing `=1+1` or `007` does not turn it into something else. */
function textCell(
  text: string,
  column: string,
  row: number,
): { type: StringConstructor; value: string; format: string } {
  if (text.length > LONGEST_TEXT) {
    throw badInput(
      `Row ${row} of column ${quote(column)} has ${text.length} characters, but a cell of a workbook holds at most ${LONGEST_TEXT}. Leave that column out, or use another format.`,
    );
  }
  const value = text.replaceAll(
    NEEDS_ESCAPE,
    (unit) => `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );
  return { type: String, value, format: '@' };
}

/** A date that is wider than its column shows as `###`. */
function widthOf({ name, values }: WrittenColumn): { width: number } {
  const lengths = values.slice(0, SAMPLED_CELLS).map((value) => textOf(value).length);
  return { width: Math.min(50, Math.max(name.length, ...lengths) + 4) };
}
