import type { Column } from '../storage/column.js';
import type { DenseCells } from '../storage/dense-cells.js';
import type { StringTable } from '../storage/string-table.js';
import { NUMBER, STRING } from '../values/cell.js';
import { type CellTest, passes } from './cell-test.js';

export type RowPredicate = (slot: number) => boolean;

/** Moves those of the first `count` slots that pass to the front, and returns their number. */
export type Sieve = (slots: Int32Array, count: number) => number;

/** A test of rows: one at a time for writes, and a list at a time for scans. */
export interface RowTest {
  holds(slot: number): boolean;
  /** For one scan. What it learns on the way goes when the scan ends. */
  sieve(): Sieve;
}

export function rowTest(holds: RowPredicate): RowTest {
  return { holds, sieve: () => (slots, count) => keepWhere(slots, count, holds) };
}

function keepWhere(slots: Int32Array, count: number, holds: RowPredicate): number {
  let kept = 0;
  for (let at = 0; at < count; at++) if (holds(slots[at]!)) slots[kept++] = slots[at]!;
  return kept;
}

const MOST_REMEMBERED_TEXTS = 16_384;
const UNKNOWN = 0;
const FAILS = 1;
const PASSES = 2;
const NO_VERDICTS = new Uint8Array(0);

/** Runs a cell test on a stored column. */
export class ColumnTest implements RowTest {
  readonly #column: Column;
  readonly #test: CellTest;

  constructor(column: Column, test: CellTest) {
    this.#column = column;
    this.#test = test;
  }

  holds(slot: number): boolean {
    return passes(this.#test, this.#column.cell(slot));
  }

  sieve(): Sieve {
    const sieve = new ColumnSieve(this.#column, this.#test);
    return (slots, count) => sieve.keep(slots, count);
  }
}

/** Tests each text of a small dictionary only once. */
class ColumnSieve {
  readonly #column: Column;
  readonly #test: CellTest;
  /** As doubles, so that the loop is not compiled again for each kind of bound. */
  readonly #range: Float64Array;
  #verdictByCode: Uint8Array = NO_VERDICTS;
  /** Codes are reused, so verdicts hold only for one dictionary, until it next loses a text. */
  #dictionary: StringTable | undefined;
  #removals = 0;

  constructor(column: Column, test: CellTest) {
    this.#column = column;
    this.#test = test;
    this.#range = Float64Array.of(test.lowest ?? -Infinity, test.highest ?? Infinity);
  }

  holds(slot: number): boolean {
    return passes(this.#test, this.#column.cell(slot));
  }

  keep(slots: Int32Array, count: number): number {
    const dense = this.#column.dense;
    if (!dense) return keepWhere(slots, count, (slot) => this.holds(slot));
    const { tags, codes, dictionary } = dense;
    const verdicts = this.#verdictsFor(dictionary);
    let left = count;
    if (dense.numbers.length > 0) left = dropNumbersOutside(dense, this.#range, slots, left);
    if (verdicts.length > 0) left = dropFailedTexts(dense, verdicts, slots, left);
    return keepWhere(slots, left, (slot) => {
      if (tags[slot]! < STRING || codes[slot]! >= verdicts.length) return this.holds(slot);
      if (verdicts[codes[slot]!] === UNKNOWN) verdicts[codes[slot]!] = this.holds(slot) ? PASSES : FAILS;
      return verdicts[codes[slot]!] === PASSES;
    });
  }

  #verdictsFor(dictionary: StringTable): Uint8Array {
    if (dictionary !== this.#dictionary || dictionary.removals !== this.#removals) {
      this.#dictionary = dictionary;
      this.#removals = dictionary.removals;
      this.#verdictByCode = new Uint8Array(Math.min(dictionary.texts.length, MOST_REMEMBERED_TEXTS));
    }
    return this.#verdictByCode;
  }
}

// These two drop most rows of a selective test. They make no calls, so they compile to tight loops.

function dropNumbersOutside(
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
    if ((cell >= lowest && cell <= highest) || tags[slot] !== numberTag) slots[kept++] = slot;
  }
  return kept;
}

function dropFailedTexts({ tags, codes }: DenseCells, verdicts: Uint8Array, slots: Int32Array, count: number): number {
  const firstTextTag = STRING;
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const slot = slots[at]!;
    const code = codes[slot]!;
    if (code >= verdicts.length || verdicts[code] !== FAILS || tags[slot]! < firstTextTag) slots[kept++] = slot;
  }
  return kept;
}
