import type { Json, Row } from '../../client/index.js';
import type { ColumnType } from '../api/reads.js';

/** A column may be called `constructor` or `__proto__`, which every object seems to have. */
export function cellOf({ columns }: Row, column: string): Json | undefined {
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
  if (value !== undefined) return value;
  if (type !== 'NUMBER') return text;
  // One slip of the keys would make the whole column sort as text, for everyone.
  const number = readNumber(text);
  if (number !== undefined) return number;
  throw new Error('This column holds numbers. Type a number of up to 15 digits, or put text in "quotes".');
}

/** Undefined unless the text is a decimal number that a double holds without losing digits. */
export function readNumber(text: string): number | undefined {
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
