import type { Column } from '../storage/column.js';
import type { DenseCells } from '../storage/dense-cells.js';
import type { StringTable } from '../storage/string-table.js';
import { STRING } from '../values/cell.js';
import { type CellTest, passes } from './cell-test.js';
import { type RowList, type RowTest, keepWhere } from './row-test.js';
import {
  FAILS,
  PASSES,
  UNKNOWN,
  areKnownToPass,
  dropFailedTexts,
  dropNumbersOutside,
  listNumbersWithin,
  listUnfailedTexts,
} from './scan-loops.js';

const MOST_REMEMBERED_TEXTS = 65_536;
const ROWS_PER_EARLY_TEST = 8;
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

  among(rows: RowList): RowList {
    return new PassingRows(rows, this.#column, this.#test);
  }
}

/** Drops most rows in a tight loop, and tests the rest. Each text of a small dictionary is tested only once. */
class PassingRows implements RowList {
  readonly #rows: RowList;
  readonly #column: Column;
  readonly #test: CellTest;
  readonly #range: Float64Array;
  #verdictByCode: Uint8Array = NO_VERDICTS;
  /** Codes are reused, so verdicts hold only for one dictionary, until it next loses a text. */
  #dictionary: StringTable | undefined = undefined;
  #removals = 0;

  constructor(rows: RowList, column: Column, test: CellTest) {
    this.#rows = rows;
    this.#column = column;
    this.#test = test;
    this.#range = Float64Array.of(test.lowest ?? -Infinity, test.highest ?? Infinity);
  }

  listSlots(from: number, to: number, slots: Int32Array): number {
    const { dense } = this.#column;
    if (!dense) return keepWhere(slots, this.#rows.listSlots(from, to, slots), (slot) => this.#holds(slot));
    this.#checkVerdicts(dense.dictionary, slots.length);
    const count = this.#listFromColumn(dense, from, to, slots) ?? this.#listFromRows(dense, from, to, slots);
    return areKnownToPass(dense, this.#verdictByCode, slots, count) ? count : this.#keepPassing(dense, slots, count);
  }

  /** Where only cells of one kind can pass, their array is all that has to be read. */
  #listFromColumn(dense: DenseCells, from: number, to: number, slots: Int32Array): number | undefined {
    if (!this.#rows.isWholeTable || this.#test.missing || this.#test.null || slots.length < to - from) return undefined;
    const { type } = this.#column;
    if (type === 'NUMBER') return listNumbersWithin(dense.numbers, this.#range, from, to, slots);
    if (type !== 'TEXT' || this.#verdictByCode.length < dense.dictionary.texts.length) return undefined;
    return listUnfailedTexts(dense.codes, this.#verdictByCode, from, to, slots);
  }

  #listFromRows(dense: DenseCells, from: number, to: number, slots: Int32Array): number {
    let count = this.#rows.listSlots(from, to, slots);
    if (dense.numbers.length > 0) count = dropNumbersOutside(dense, this.#range, slots, count);
    return this.#verdictByCode.length > 0 ? dropFailedTexts(dense, this.#verdictByCode, slots, count) : count;
  }

  #keepPassing({ tags, codes }: DenseCells, slots: Int32Array, count: number): number {
    const verdicts = this.#verdictByCode;
    let kept = 0;
    for (let at = 0; at < count; at++) {
      const slot = slots[at]!;
      const isRemembered = tags[slot]! >= STRING && codes[slot]! < verdicts.length;
      let verdict = isRemembered ? verdicts[codes[slot]!]! : UNKNOWN;
      if (verdict === UNKNOWN) {
        verdict = this.#holds(slot) ? PASSES : FAILS;
        if (isRemembered) verdicts[codes[slot]!] = verdict;
      }
      if (verdict === PASSES) slots[kept++] = slot;
    }
    return kept;
  }

  #holds(slot: number): boolean {
    return passes(this.#test, this.#column.cell(slot));
  }

  #checkVerdicts(dictionary: StringTable, rowsAtOnce: number): void {
    if (dictionary === this.#dictionary && dictionary.removals === this.#removals) return;
    this.#dictionary = dictionary;
    this.#removals = dictionary.removals;
    this.#verdictByCode = new Uint8Array(Math.min(dictionary.texts.length, MOST_REMEMBERED_TEXTS));
    // Testing a few texts up front costs less than meeting each in the rows.
    if (dictionary.texts.length * ROWS_PER_EARLY_TEST > rowsAtOnce) return;
    dictionary.texts.forEach((text, code) => {
      // A free code holds the empty text, and may get another at any pause.
      if (text !== '') this.#verdictByCode[code] = this.#test.text(text) ? PASSES : FAILS;
    });
  }
}
