import type { RowList, RowPredicate, RowTest } from '../filter/row-test.js';
import { rowComparator } from '../order/compare-rows.js';
import { guessRowPastHead, testUpTo } from '../order/head-bound.js';
import { type Comparator, RankedList } from '../order/ranked-list.js';
import type { BoundKey, PinnedKey } from '../order/sort-key.js';
import { sortByArrival, sortSlots } from '../order/sort-slots.js';
import { HEAVY_SLICE, LIGHT_SLICE, type Steps, inSlices, runNow } from '../steps.js';
import { LiveIndex } from './live-index.js';
import { PositionSignals } from './position-signals.js';
import { type ChunkVisitor, PartOfSource } from './scan.js';
import type { Selection } from './selection.js';

const DEEPEST_HEAD_READ = 1000;
const BYTES_PER_SORTED_ROW = 6;
const SPARE_HEAD_ROWS = 128;
/** A head that keeps running dry, as under a queue, gives way to the whole order. */
const MOST_HEAD_SCANS = 4;
/** A scan narrows its test of the first key once this many rows have passed it, since a new test must learn anew. */
const ROWS_BETWEEN_NARROWINGS = 2048;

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
  /** Whether the list has overflowed, so that it takes no row after its last. */
  #isCut = true;
  #mostRows = 0;
  #headScans = 0;
  /** The rows that a first scan guessed to include the head. Others are left out, even if the list has room. */
  #guess: RowTest | undefined = undefined;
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
    if (!this.#isCut) return this.#guess?.holds(slot) ?? true;
    return this.list.length > 0 && this.compare(slot, this.list.last!) <= 0;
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
    // A guess spares most of the inserts. If it proves too tight, the next scan does without.
    this.#guess =
      this.#headScans === 1
        ? this.#testUpTo(guessRowPastHead(this.#selection, this.store.slotCount, rows, this.compare))
        : undefined;
    let candidates: RowList = this.#guess?.among(this.#selection) ?? this.#selection;
    let passedCount = 0;
    const source = new PartOfSource(this.#selection, {
      listSlots: (from, to, slots) => candidates.listSlots(from, to, slots),
    });
    const visit: ChunkVisitor = (slots, count) => {
      // Where rows lie in the opposite order, each would displace the one before it.
      if (count > rows && this.compare(slots[count - 1]!, slots[0]!) < 0) slots.subarray(0, count).reverse();
      this.enterAll(slots, count);
      passedCount += count;
      if (passedCount < ROWS_BETWEEN_NARROWINGS || !this.#isCut) return;
      passedCount = 0;
      // Most rows lose on the first key alone, and testing that is cheaper than comparing rows.
      candidates = this.#testUpTo(this.list.last)?.among(this.#selection) ?? candidates;
    };
    this.startScan(source, visit, this.#guess ? 'light' : 'heavy');
  }

  #testUpTo(slot: number | undefined): RowTest | undefined {
    return slot === undefined || this.keys.length === 0 ? undefined : testUpTo(this.keys[0]!, slot);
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
    this.#guess = undefined;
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
