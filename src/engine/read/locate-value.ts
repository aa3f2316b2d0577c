import { describe } from '../arguments.js';
import { badInput, quote } from '../errors.js';
import { passes } from '../filter/cell-test.js';
import { sortsBefore } from '../order/compare-rows.js';
import type { RankedList } from '../order/ranked-list.js';
import type { BoundKey } from '../order/sort-key.js';
import type { Json } from '../values/json.js';
import { textOf } from '../values/text.js';

/** The position of the first row whose first sort key is at or after `value`. `name` is the caller's for that key's column. */
export function locateValue(list: RankedList, key: BoundKey, name: string, value: Json): number | null {
  const hasValue = (slot: number): boolean =>
    key.compare === 'NUMBER' ? !Number.isNaN(key.column.number(slot)) : key.column.text(slot) !== undefined;
  const valueCount = list.countWhile(hasValue);
  if (valueCount === 0) return null;
  const isBefore = sortsBefore(key, key.compare === 'NUMBER' ? numberToLocate(value, name) : textOf(value), false);
  const position = list.countWhile((slot) => passes(isBefore, key.column.cell(slot)));
  return position < valueCount ? position : null;
}

/** A grid's jump box holds text, so a string that spells a number counts as that number. */
function numberToLocate(value: Json, column: string): number {
  const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
  if (typeof number === 'number' && Number.isFinite(number)) return number;
  throw badInput(
    `value must be a number, since the view sorts ${quote(column)} by number, but it is ${describe(value)}.`,
  );
}
