import { evaluatorOf } from '../computed/evaluate.js';
import type { Anchor } from '../filter/anchors.js';
import { type CellTest, numberBetween, passes } from '../filter/cell-test.js';
import { ColumnTest } from '../filter/column-test.js';
import { compileFilter } from '../filter/compile-filter.js';
import { type Filter, type SearchedColumns, bytesOfFilter } from '../filter/filter.js';
import { type RowList, type RowTest, rowTest } from '../filter/row-test.js';
import type { Formula } from '../formulas/formula.js';
import { HEAVY_SLICE, type Steps, inSlices } from '../steps.js';
import type { Column } from '../storage/column.js';
import type { RowStore } from '../storage/row-store.js';
import { PartOfSource, type ScanWeight } from './scan.js';
import { Selection } from './selection.js';
import { SlotSet } from './slot-set.js';

const BYTES_PER_ANCHOR_KEY = 120;
const MOST_TESTS_OF_A_LIGHT_SCAN = 4;
/** A filter of more bytes than this reads fewer rows in a step. */
const LONG_FILTER_BYTES = 2048;
const FEWEST_ROWS_PER_STEP = 8;

/** How a selection finds its rows. */
export interface SelectionPlan {
  /** With these, it hears only of writes to the rows under them. */
  readonly anchors: readonly Anchor[] | undefined;
  /** The rows that are under the anchors now. Without them, the table is scanned. */
  readonly candidates: Int32Array | undefined;
}

export class FilteredRows extends Selection {
  readonly anchors: readonly Anchor[] | undefined;
  /** For `Routes`, which must tell it of each write only once. */
  toldInRound = 0;
  readonly #matches: RowTest;
  readonly #fixedBytes: number;
  readonly #slots: SlotSet;

  constructor(store: RowStore, filter: Filter, { anchors, candidates }: SelectionPlan) {
    super(store);
    this.anchors = anchors;
    const keyCount = (anchors ?? []).reduce((count, anchor) => count + ('keys' in anchor ? anchor.keys.length : 2), 0);
    this.#fixedBytes = bytesOfFilter(filter) + keyCount * BYTES_PER_ANCHOR_KEY;
    this.#slots = new SlotSet(store);
    let testCount = 0;
    this.#matches = compileFilter(filter, {
      inColumn: (name, test) => {
        testCount++;
        return new ColumnTest(this.useColumn(name), test);
      },
      inAnyColumn: (test, scope) => this.#testAnyColumn(test, scope),
      inExpression: ({ formula }) => {
        testCount += MOST_TESTS_OF_A_LIGHT_SCAN;
        return this.#testFormula(formula!);
      },
    });
    // However long its list, `in` is one test.
    const isLong = testCount > MOST_TESTS_OF_A_LIGHT_SCAN || this.readsEveryColumn;
    const share = isLong ? Math.min(1, LONG_FILTER_BYTES / bytesOfFilter(filter)) : 1;
    const rowsPerStep = Math.max(FEWEST_ROWS_PER_STEP, Math.floor(HEAVY_SLICE * share));
    if (candidates) this.startBuild(this.#pickFrom(candidates, rowsPerStep));
    else if (share < 1) this.#scanTable({ rowsPerStep });
    else
      this.#scanTable(anchors && !this.readsEveryColumn && testCount <= MOST_TESTS_OF_A_LIGHT_SCAN ? 'light' : 'heavy');
  }

  get count(): number {
    return this.#slots.count;
  }

  get bytes(): number {
    return this.#slots.bytes + this.#fixedBytes;
  }

  override has(slot: number): boolean {
    return this.#slots.has(slot);
  }

  listSlots(from: number, to: number, slots: Int32Array): number {
    return this.#slots.listSlots(from, to, slots);
  }

  protected enter(slot: number): void {
    if (!this.#matches.holds(slot)) return;
    this.#slots.add(slot);
    this.announceMembers();
  }

  protected leave(slot: number): void {
    this.#slots.remove(slot);
    this.announceMembers();
  }

  protected override endScan(): void {
    this.#slots.compact();
  }

  #scanTable(weight: ScanWeight): void {
    const { store } = this;
    let rows: RowList = { isWholeTable: true, listSlots: store.listSlots.bind(store) };
    const range = this.anchors?.length === 1 ? this.anchors[0]! : undefined;
    // Both ends of a range at once drop far more rows than the filter's test of either does.
    if (range?.kind === 'numbers' && Number.isFinite(range.lowest) && Number.isFinite(range.highest)) {
      const test = numberBetween(range.lowest as number, range.highest as number);
      rows = new ColumnTest(this.useColumn(range.column), test).among(rows);
    }
    const passing = this.#matches.among(rows);
    this.startScan(new PartOfSource(store, passing), (slots, count) => this.#slots.addRun(slots, count), weight);
  }

  /** Writes are followed from the start, so a candidate may have entered already, or have been deleted. */
  #pickFrom(candidates: Int32Array, rowsPerStep: number): Steps {
    return inSlices(candidates.length, rowsPerStep, (from, to) => {
      for (let at = from; at < to; at++) {
        const slot = candidates[at]!;
        if (this.store.arrivals[slot] !== 0 && !this.has(slot)) this.enter(slot);
      }
    });
  }

  #testAnyColumn(test: CellTest, scope: SearchedColumns | undefined): RowTest {
    this.readsEveryColumn = true;
    const { store } = this;
    const skipped = scope && new Set(scope.without);
    const isSearched = ({ name }: Column): boolean => !skipped?.has(name);
    const listed = store.projection.added.map(({ cells }) => cells).filter(isSearched);
    const computed = [...listed, ...(scope?.also ?? []).map((name) => this.useColumn(name))];
    return rowTest((slot) => {
      for (const column of store.shapeAt(slot).columns)
        if (passes(test, column.cell(slot)) && isSearched(column)) return true;
      for (const column of computed) if (passes(test, column.cell(slot))) return true;
      return false;
    });
  }

  #testFormula(formula: Formula): RowTest {
    const evaluate = evaluatorOf(formula, this.store, {
      column: (_store, name) => this.useColumn(name),
      finderOf: () => {
        throw new Error('A filter reads linked tables only through computed columns.');
      },
    });
    return rowTest((slot) => evaluate(slot) === true);
  }
}
