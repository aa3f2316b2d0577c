// The loops that drop most rows of a scan. Each is tiny and makes no calls, so that V8 compiles it
// early in a process's first scan. They may let through rows that fail, but drop none that passes.
import type { DenseCells } from '../storage/dense-cells.js';
import { NUMBER, STRING } from '../values/cell.js';

/** What is known of a dictionary's text. A new array knows nothing. */
export const UNKNOWN = 0;
export const FAILS = 1;
export const PASSES = 2;

type Numbers = Int32Array | Float64Array;

/** `range` holds two doubles, so that a loop is not compiled again for each kind of bound. */
export function listNumbersWithin(
  numbers: Numbers,
  range: Float64Array,
  from: number,
  to: number,
  slots: Int32Array,
): number {
  const lowest = range[0]!;
  const highest = range[1]!;
  let count = 0;
  for (let slot = from; slot < to; slot++) {
    const cell = numbers[slot]!;
    // No branch: in a sorted column V8 would compile the loop before it is first taken, and then again.
    slots[count] = slot;
    count += +(cell >= lowest) & +(cell <= highest);
  }
  return count;
}

/** `verdicts` must cover every code. */
export function listUnfailedTexts(
  codes: Int32Array,
  verdicts: Uint8Array,
  from: number,
  to: number,
  slots: Int32Array,
): number {
  const fails = FAILS;
  let count = 0;
  for (let slot = from; slot < to; slot++) if (verdicts[codes[slot]!] !== fails) slots[count++] = slot;
  return count;
}

export function dropNumbersOutside(
  { tags, numbers }: DenseCells,
  range: Float64Array,
  slots: Int32Array,
  count: number,
): number {
  const numberTag = NUMBER;
  const lowest = range[0]!;
  const highest = range[1]!;
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const slot = slots[at]!;
    const cell = numbers[slot]!;
    slots[kept] = slot;
    kept += (+(cell >= lowest) & +(cell <= highest)) | +(tags[slot] !== numberTag);
  }
  return kept;
}

export function dropFailedTexts(
  { tags, codes }: DenseCells,
  verdicts: Uint8Array,
  slots: Int32Array,
  count: number,
): number {
  const firstTextTag = STRING;
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const slot = slots[at]!;
    const code = codes[slot]!;
    if (code >= verdicts.length || verdicts[code] !== FAILS || tags[slot]! < firstTextTag) slots[kept++] = slot;
  }
  return kept;
}

export function areKnownToPass(
  { tags, codes }: DenseCells,
  verdicts: Uint8Array,
  slots: Int32Array,
  count: number,
): boolean {
  const firstTextTag = STRING;
  const passes = PASSES;
  let at = 0;
  while (at < count && tags[slots[at]!]! >= firstTextTag && verdicts[codes[slots[at]!]!] === passes) at++;
  return at === count;
}
