import { keyOfCell } from '../indexes/equality-key.js';
import type { KeyPart } from '../indexes/grouping.js';
import type { ReadGroup } from '../read/group-reader.js';
import type { Column } from '../storage/column.js';
import { type Totals, noTotals } from '../totals/totals.js';
import type { Row } from '../values/json.js';
import { type Branch, pathOf, shownPart } from './branch.js';
import type { BucketTotals } from './bucket-totals.js';
import type { OutlineSource } from './outline-source.js';
import type { PivotCell } from './pivot.js';

/** One line of an outline. Like its reader, it is good until the next commit, and any read of it may have to wait. */
export interface ReadLine {
  readonly path: KeyPart[];
  readonly count: number;
  /** Null on a group's line. */
  readonly slot: number | null;
  readonly row: Row | null;
  /** Its figures are getters, so read those that you want before the next commit. */
  totals(column: string): Totals;
  /** The first `limit` groups of the line's rows, ascending by key. */
  across(by: readonly string[], limit: number): ReadGroup[];
  /** How many groups `across` has, with no limit. */
  countAcross(by: readonly string[]): number;
  runningSum(column: string): number | null;
}

/** The grand total of a table that does not exist. */
export function emptyTotalLine(): ReadLine {
  return {
    path: [],
    count: 0,
    slot: null,
    row: null,
    totals: noTotals,
    across: () => [],
    countAcross: () => 0,
    runningSum: () => 0,
  };
}

export class GroupLine implements ReadLine {
  readonly slot: null = null;
  readonly row: null = null;
  readonly #source: OutlineSource;
  readonly #branch: Branch;
  #rowsThrough: number | undefined = undefined;

  constructor(source: OutlineSource, branch: Branch) {
    this.#source = source;
    this.#branch = branch;
  }

  get path(): KeyPart[] {
    return pathOf(this.#branch);
  }

  get count(): number {
    return this.#branch.rowCount;
  }

  totals(column: string): Totals {
    return this.#source.totals.of(this.#branch, column);
  }

  across(by: readonly string[], limit: number): ReadGroup[] {
    const { pivot, totals } = this.#source.pivot(by);
    return pivot.cellsOf(this.#branch, limit).map((cell) => new PivotGroup(cell, totals));
  }

  countAcross(by: readonly string[]): number {
    return this.#source.pivot(by).pivot.countOf(this.#branch);
  }

  runningSum(column: string): number | null {
    this.#rowsThrough ??= this.#source.rowsBefore(this.#branch) + this.count;
    return this.#source.runningSums(column).ofFirst(this.#rowsThrough);
  }
}

class PivotGroup implements ReadGroup {
  readonly key: KeyPart[];
  readonly count: number;
  readonly #cell: PivotCell;
  readonly #totals: BucketTotals;

  constructor(cell: PivotCell, totals: BucketTotals) {
    this.key = cell.key.slice();
    this.count = cell.rowCount;
    this.#cell = cell;
    this.#totals = totals;
  }

  totals(column: string): Totals {
    return this.#totals.of(this.#cell, column);
  }
}

export class RowLine implements ReadLine {
  readonly count: number = 1;
  readonly slot: number;
  readonly #source: OutlineSource;
  readonly #leaf: Branch;
  /** Among all rows of the report. */
  readonly #position: number;

  constructor(source: OutlineSource, leaf: Branch, slot: number, position: number) {
    this.slot = slot;
    this.#source = source;
    this.#leaf = leaf;
    this.#position = position;
  }

  get path(): KeyPart[] {
    return pathOf(this.#leaf);
  }

  get row(): Row {
    return this.#source.view.rowAt(this.slot);
  }

  totals(column: string): Totals {
    const value = this.#cellsOf(column)?.number(this.slot) ?? NaN;
    return Number.isNaN(value) ? noTotals() : { count: 1, sum: value, average: value, min: value, max: value };
  }

  across(by: readonly string[], limit: number): ReadGroup[] {
    if (limit === 0) return [];
    const key = by.map((column) =>
      shownPart(keyOfCell(this.#cellsOf(column)?.cell(this.slot)) ?? null, this.#source.view.isNumeric(column)),
    );
    return [{ key, count: 1, totals: (column) => this.totals(column) }];
  }

  countAcross(): number {
    return 1;
  }

  runningSum(column: string): number | null {
    return this.#source.runningSums(column).ofFirst(this.#position + 1);
  }

  #cellsOf(column: string): Column | undefined {
    const { view } = this.#source;
    return view.store!.columns.get(view.storedName(column));
  }
}
