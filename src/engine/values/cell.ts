import type { Json } from './json.js';
import { canonicalJson } from './text.js';

/** A list or an object, kept as its text so that no caller can alias it. */
export class JsonText {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** A value as the engine holds it. A missing cell is `undefined`. */
export type Cell = null | boolean | number | string | JsonText;

export function toCell(value: Json): Cell {
  // -0 is stored as 0.
  if (typeof value === 'number') return value === 0 ? 0 : value;
  return typeof value === 'object' && value !== null ? new JsonText(canonicalJson(value)) : value;
}

export function fromCell(cell: Cell): Json {
  return typeof cell === 'object' && cell !== null ? (JSON.parse(cell.text) as Json) : cell;
}

export function cellText(cell: Cell): string {
  if (typeof cell === 'string') return cell;
  return typeof cell === 'object' && cell !== null ? cell.text : String(cell);
}

/** 0 unless the cell is a string, a list or an object. */
export function lengthOfText(cell: Cell | undefined): number {
  if (typeof cell === 'string') return cell.length;
  return typeof cell === 'object' && cell !== null ? cell.text.length : 0;
}

export function isSameCell(a: Cell | undefined, b: Cell | undefined): boolean {
  return a === b || (a instanceof JsonText && b instanceof JsonText && a.text === b.text);
}

/** What kind of cell a slot holds. Zero is "missing", so a new array holds no cells. */
export const MISSING = 0;
export const NULL = 1;
export const BOOLEAN_FALSE = 2;
export const BOOLEAN_TRUE = 3;
export const NUMBER = 4;
export const STRING = 5;
export const JSON_TEXT = 6;

export function tagOf(cell: Cell | undefined): number {
  if (typeof cell === 'number') return NUMBER;
  if (typeof cell === 'string') return STRING;
  if (typeof cell === 'boolean') return cell ? BOOLEAN_TRUE : BOOLEAN_FALSE;
  if (cell === undefined) return MISSING;
  return cell === null ? NULL : JSON_TEXT;
}
