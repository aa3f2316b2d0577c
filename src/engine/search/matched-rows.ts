import { Selection } from '../indexes/selection.js';
import { SlotSet } from '../indexes/slot-set.js';
import { LIGHT_SLICE, type Steps, inSlices } from '../steps.js';
import type { Column } from '../storage/column.js';
import { DenseCells } from '../storage/dense-cells.js';
import { type IndexedWords, lookUpRanks } from './look-up-ranks.js';
import type { RowRanker } from './row-ranker.js';

/** A column would turn dense by itself, but only after a slow start as a map. */
const SLOTS_PER_DENSE_RANK = 64;
const BYTES_PER_SLOT_IN_A_LOOK_UP = 16;
/** Following so many writes, and one more for so many rows, costs about as much as a new search. */
const FEWEST_IDLE_WRITES = 1024;
const ROWS_PER_IDLE_WRITE = 16;

/** The rows of another selection that match a search. It is that selection's child. */
export class MatchedRows extends Selection {
  /** Each row's rank, in an unlisted column. Only this index's children may read it, since no others hear of its changes. */
  readonly ranks: Column;
  /** False once writes have been too much work to follow. Its readers then build it again, with pauses. */
  isUsable = true;
  readonly #parent: Selection;
  readonly #ranker: RowRanker;
  readonly #slots: SlotSet;
  readonly #rowsToRead: number;
  /** During the build: the rows that were ranked as they were written, which the build must leave alone. */
  #written: Set<number> | undefined = new Set();
  #buildBytes = 0;
  #lostSearchedCell = false;

  /** With no `words`, it reads every row of the parent. */
  constructor(parent: Selection, ranker: RowRanker, words: IndexedWords | undefined) {
    super(parent.store);
    this.#parent = parent;
    this.#ranker = ranker;
    this.#slots = new SlotSet(this.store);
    this.#rowsToRead = words ? words.staleSlots.length : parent.count;
    this.ranks = this.store.columns.acquireComputed();
    // A row's rank goes when it leaves, so deleting a row need not visit every search.
    this.store.columns.computed.delete(this.ranks);
    if (words) this.#buildBytes = this.store.slotCount * BYTES_PER_SLOT_IN_A_LOOK_UP;
    this.startBuild(this.#build(words));
  }

  get count(): number {
    return this.#slots.count;
  }

  get bytes(): number {
    return this.#slots.bytes + this.ranks.bytesAmong(this.store.slotCount) + this.#buildBytes;
  }

  override has(slot: number): boolean {
    return this.#slots.has(slot);
  }

  listSlots(from: number, to: number, slots: Int32Array): number {
    return this.#slots.listSlots(from, to, slots);
  }

  override beforeWrite(slot: number, parentMoves: boolean): void {
    if (this.#isAbandoned()) return;
    this.#lostSearchedCell = !parentMoves && this.#ranker.readsChangedCell(slot);
    super.beforeWrite(slot, parentMoves);
  }

  /** Most writes leave the rank as it is. So children hear of the write first, and of a new rank as a second one. */
  override afterWrite(slot: number, parentMoves: boolean): void {
    if (this.#isAbandoned()) return;
    super.afterWrite(slot, parentMoves);
    if (parentMoves || !(this.#lostSearchedCell || this.#ranker.readsChangedCell(slot))) return;
    const rank = this.#rankWritten(slot);
    if (Object.is(rank, this.ranks.number(slot))) return;
    super.beforeWrite(slot, true);
    if (!this.#add(slot, rank)) return;
    for (const child of this.children) child.afterWrite(slot, true);
  }

  override dispose(): void {
    super.dispose();
    this.#ranker.release();
    this.store.columns.release(this.ranks);
  }

  protected enter(slot: number): void {
    this.#add(slot, this.#rankWritten(slot));
  }

  protected leave(slot: number): void {
    this.#slots.remove(slot);
    this.ranks.remove(slot);
    this.announceMembers();
  }

  #add(slot: number, rank: number): boolean {
    if (Number.isNaN(rank)) return false;
    this.#slots.add(slot);
    this.ranks.add(slot, rank);
    this.announceMembers();
    this.noteResize();
    return true;
  }

  /** Each keystroke leaves a search behind, and all of those together must not slow down writes for long. */
  #isAbandoned(): boolean {
    if (this.holders > 0) return false;
    if (!this.isUsable) return true;
    const mostWrites = FEWEST_IDLE_WRITES + (this.count + this.#rowsToRead) / ROWS_PER_IDLE_WRITE;
    this.isUsable = this.store.writes - this.readAtWrite <= mostWrites;
    return !this.isUsable;
  }

  #rankWritten(slot: number): number {
    this.#written?.add(slot);
    const rank = this.isUsable ? this.#ranker.rankInCommit(slot) : undefined;
    if (rank !== undefined) return rank;
    this.isUsable = false;
    this.announceMembers();
    return NaN;
  }

  *#build(words: IndexedWords | undefined): Steps {
    if (words) yield* this.#addFound(words);
    yield* this.#readRows(words?.staleSlots ?? this.#listParent());
    this.#written = undefined;
    this.#buildBytes = 0;
  }

  *#addFound(words: IndexedWords): Steps {
    const { slots, ranks } = yield* lookUpRanks(this.#ranker.search, words);
    if (!ranks) return yield* this.#readRows(slots);
    const likelyCount = (slots.length * this.#parent.count) / this.store.count;
    if (this.ranks.count === 0 && likelyCount * SLOTS_PER_DENSE_RANK >= this.store.slotCount)
      this.ranks.dense = new DenseCells(this.store.columns.capacity);
    yield* inSlices(slots.length, LIGHT_SLICE / 2, (from, to) =>
      this.#addRanked(slots.subarray(from, to), ranks.subarray(from, to)),
    );
  }

  #addRanked(slots: Int32Array, ranks: Float64Array): void {
    for (let at = 0; at < slots.length; at++) {
      const slot = slots[at]!;
      if (!this.#awaitsRank(slot)) continue;
      this.#slots.add(slot);
      this.ranks.add(slot, ranks[at]!);
    }
  }

  #readRows(slots: Int32Array): Steps {
    const isWanted = (slot: number): boolean => this.#awaitsRank(slot) && !this.has(slot);
    return this.#ranker.rankAll(slots, isWanted, (slot, rank) => this.#add(slot, rank));
  }

  #listParent(): Int32Array {
    const slots = new Int32Array(this.#parent.count);
    this.#parent.listSlots(0, this.store.slotCount, slots);
    return slots;
  }

  #awaitsRank(slot: number): boolean {
    const written = this.#written!;
    return this.isUsable && this.#parent.has(slot) && (written.size === 0 || !written.has(slot));
  }
}
