import { ColumnTest, type RowPredicate, type Sieve } from '../filter/row-test.js';
import { rowComparator, sortsBefore } from '../order/compare-rows.js';
import { type Comparator, RankedList } from '../order/ranked-list.js';
import type { BoundKey, PinnedKey } from '../order/sort-key.js';
import { sortByArrival, sortSlots } from '../order/sort-slots.js';
import { HEAVY_SLICE, LIGHT_SLICE, type Steps, inSlices, runNow } from '../steps.js';
import { LiveIndex } from './live-index.js';
import { PositionSignals } from './position-signals.js';
import type { Selection } from './selection.js';

const DEEPEST_HEAD_READ = 1000;
const BYTES_PER_SORTED_ROW = 6;
const SPARE_HEAD_ROWS = 128;
/** A head that keeps running dry, as under a queue, gives way to the whole order. */
const MOST_HEAD_SCANS = 3;

/**
 * A selection's rows in order. For the first pages it keeps only the head of the order: one scan
 * finds that, and a write beyond it costs one comparison. Deeper reads sort all the rows.
 */
export class RowOrder extends LiveIndex {
  readonly keys: readonly BoundKey[];
  readonly compare: Comparator;
  /** Always the first rows of the order, with none skipped. */
  list: RankedList;
  readonly #selection: Selection;
  /** Whether rows exist beyond the list. */
  #isCut = true;
  #mostRows = 0;
  #headScans = 0;
  /** Slots written during a sort, whose places in its result mean nothing. */
  #unsettled: Set<number> | undefined = undefined;
  #positions: PositionSignals | undefined = undefined;
  /** Where the row that is being written stood, if any window is watched. */
  #positionBefore = 0;

  constructor(selection: Selection, keys: readonly PinnedKey[]) {
    super(selection.store);
    this.#selection = selection;
    this.keys = keys.map((key) => ({ ...key, column: this.useColumn(key.column) }));
    this.compare = rowComparator(this.store, this.keys);
    this.list = new RankedList(this.compare);
  }

  get bytes(): number {
    // A sort under way counts for what it will take, so that many at once cannot slip past a limit.
    return this.#unsettled ? this.#selection.count * BYTES_PER_SORTED_ROW : this.list.bytes;
  }

  /** Announces changes within the list. Rows that come or go are for the selection to announce. */
  get positions(): PositionSignals {
    return (this.#positions ??= new PositionSignals());
  }

  /** Whether the list has the first `count` rows, or all that there are. */
  reaches(count: number): boolean {
    const isScanning = this.isBuilding && !this.#unsettled;
    return !isScanning && this.list.length >= Math.min(count, this.#selection.count);
  }

  /** Starts a build toward `reaches(count)`, unless one is under way. */
  extendTo(count: number): void {
    if (this.isBuilding) return;
    if (count <= DEEPEST_HEAD_READ && this.#headScans++ < MOST_HEAD_SCANS) {
      this.#scanForHead(count + SPARE_HEAD_ROWS);
    } else if (this.#selection.count <= HEAVY_SLICE / 2) {
      this.#scanForHead(Infinity);
    } else {
      this.#unsettled = new Set();
      this.startBuild(this.#sortAll(this.#unsettled));
    }
  }

  override beforeWrite(slot: number, parentMoves: boolean): void {
    if (!parentMoves && this.#positions?.size) this.#positionBefore = this.#positionOf(slot);
    super.beforeWrite(slot, parentMoves);
  }

  override afterWrite(slot: number, parentMoves: boolean): void {
    super.afterWrite(slot, parentMoves);
    if (!parentMoves && this.#positions?.size)
      this.#positions.announceMove(this.#positionBefore, this.#positionOf(slot));
  }

  override dispose(): void {
    super.dispose();
    this.#positions?.announceWhere(() => true);
  }

  protected enter(slot: number): void {
    this.#unsettled?.add(slot);
    if (!this.#belongsInList(slot)) return;
    this.list.insert(slot);
    if (this.list.length <= this.#mostRows) return;
    this.list.removeLast();
    this.#isCut = true;
  }

  protected leave(slot: number): void {
    this.#unsettled?.add(slot);
    if (this.#belongsInList(slot)) this.list.remove(slot);
  }

  #belongsInList(slot: number): boolean {
    return !this.#isCut || (this.list.length > 0 && this.compare(slot, this.list.last!) <= 0);
  }

  /** A row beyond the list counts as just after it. */
  #positionOf(slot: number): number {
    return this.#belongsInList(slot) ? this.list.positionOf(slot) : this.list.length;
  }

  #scanForHead(rows: number): void {
    this.#positions?.announceWhere(() => true);
    this.list = new RankedList(this.compare);
    this.#isCut = false;
    this.#mostRows = rows;
    let bound: number | string | undefined;
    let mayEnter: Sieve | undefined;
    this.startScan(this.#selection, (slots, count) => {
      // Most rows lose on the first key alone, and testing that is cheaper than comparing rows.
      const lastValue = this.#lastValueOfCutList();
      if (lastValue !== bound) {
        bound = lastValue;
        mayEnter =
          bound === undefined
            ? undefined
            : new ColumnTest(this.keys[0]!.column, sortsBefore(this.keys[0]!, bound, true)).sieve();
      }
      const left = mayEnter?.(slots, count) ?? count;
      // Where rows lie in the opposite order, each would displace the one before it.
      if (left > rows && this.compare(slots[left - 1]!, slots[0]!) < 0) slots.subarray(0, left).reverse();
      this.enterAll(slots, left);
    });
  }

  #lastValueOfCutList(): number | string | undefined {
    const [key, last] = [this.keys[0], this.list.last];
    if (!this.#isCut || !key || last === undefined) return undefined;
    if (key.compare !== 'NUMBER') return key.column.text(last);
    return Number.isNaN(key.column.number(last)) ? undefined : key.column.number(last);
  }

  *#sortAll(unsettled: Set<number>): Steps {
    const selection = this.#selection;
    let slots = yield* this.#slotsByArrival();
    yield* sortSlots(slots, this.keys);

    // No pauses from here on: a write would unsettle more rows.
    if (unsettled.size > 0) slots = without(slots, unsettled, this.store.slotCount);
    this.list.fill(slots);
    for (const slot of unsettled) if (selection.has(slot)) this.list.insert(slot);
    this.#unsettled = undefined;
    this.#isCut = false;
    this.#mostRows = Infinity;
  }

  *#slotsByArrival(): Steps<Int32Array> {
    const { store } = this;
    const selection = this.#selection;
    if (selection.count * 8 > store.count) {
      const all = store.inserted.slice(0, store.count);
      return selection.count < all.length ? yield* keepOnly(all, (slot) => selection.has(slot)) : all;
    }
    const slots = new Int32Array(selection.count);
    selection.listSlots(0, store.slotCount, slots);
    yield* sortByArrival(slots, store);
    return slots;
  }
}

function* keepOnly(slots: Int32Array, isKept: RowPredicate): Steps<Int32Array> {
  let kept = 0;
  yield* inSlices(slots.length, LIGHT_SLICE, (from, to) => {
    for (let at = from; at < to; at++) if (isKept(slots[at]!)) slots[kept++] = slots[at]!;
  });
  return slots.subarray(0, kept);
}

function without(slots: Int32Array, unwanted: Set<number>, slotCount: number): Int32Array {
  const isUnwanted = new Uint8Array(slotCount);
  for (const slot of unwanted) isUnwanted[slot] = 1;
  return runNow(keepOnly(slots, (slot) => isUnwanted[slot] === 0));
}
