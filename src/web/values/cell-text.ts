import type { Json, Row } from '../../client/index.js';
import type { ColumnType } from '../api/reads.js';

/** A column may be called `constructor` or `__proto__`, which every object seems to have. */
export function cellOf({ columns }: Pick<Row, 'columns'>, column: string): Json | undefined {
  return Object.hasOwn(columns, column) ? columns[column] : undefined;
}

export function textOf(cell: Json | undefined): string {
  return typeof cell === 'string' ? cell : (JSON.stringify(cell) ?? '');
}

/** The text to edit. `parseCell` turns it back into the same cell. */
export function editableText(cell: Json | undefined, type: ColumnType): string {
  if (typeof cell !== 'string' || type === 'TEXT') return textOf(cell);
  return cell === '' || readJson(cell) !== undefined ? JSON.stringify(cell) : cell;
}

/** What typed text means in a column. No text means no cell. */
export function parseCell(text: string, type: ColumnType): Json | undefined {
  if (text === '') return undefined;
  if (type === 'TEXT') return text;
  const value = readJson(text);
  const isNumberAmongBooleans = type === 'BOOLEAN' && typeof value === 'number';
  const isBooleanAmongNumbers = type === 'NUMBER' && typeof value === 'boolean';
  if (value !== undefined && !isNumberAmongBooleans && !isBooleanAmongNumbers) return value;
  // One slip of the keys would make the whole column mixed, for everyone.
  if (type === 'BOOLEAN') return parseBoolean(text);
  if (type !== 'NUMBER') return text;
  const number = readNumber(text);
  if (number !== undefined) return number;
  throw new Error('This column holds numbers. Type a number of up to 15 digits, or put text in "quotes".');
}

function parseBoolean(text: string): boolean {
  if (/^\s*(true|yes)\s*$/i.test(text)) return true;
  if (/^\s*(false|no)\s*$/i.test(text)) return false;
  throw new Error('This column holds true and false. Type one of them, or put text in "quotes".');
}

/** Undefined unless the text is a decimal number that a double holds without losing digits. */
export function readNumber(typed: string): number | undefined {
  // As the grid shows numbers.
  const text = /^\s*-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?\s*$/.test(typed) ? typed.replaceAll(',', '') : typed;
  if (!/^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(text)) return undefined;
  const number = Number(text);
  return Number.isFinite(number) && digitsOf(text) === digitsOf(String(number)) ? number : undefined;
}

function readJson(text: string): Json | undefined {
  try {
    const value = JSON.parse(text) as Json;
    const numbers = text.replace(/"(?:[^"\\]|\\.)*"/g, '').match(/-?\d[\d.e+-]*/gi) ?? [];
    return numbers.every((number) => readNumber(number) !== undefined) ? value : undefined;
  } catch {
    return undefined;
  }
}

function digitsOf(number: string): string {
  return number.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');
}

/** A group's key, for reading. */
export function keyText(key: Json): string {
  return key === null ? 'No value' : textOf(key) || '""';
}
