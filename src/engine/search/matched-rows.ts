import { Selection } from '../indexes/selection.js';
import { SlotSet } from '../indexes/slot-set.js';
import { LIGHT_SLICE, type Steps, inSlices } from '../steps.js';
import type { Column } from '../storage/column.js';
import { DenseCells } from '../storage/dense-cells.js';
import { type IndexedWords, lookUpRanks } from './look-up-ranks.js';
import type { Search } from './search.js';
import { type SearchScope, SearchedColumns } from './searched-columns.js';

const WORK_BETWEEN_PAUSES = 100_000;
const MOST_WORK_IN_A_COMMIT = 4_000_000;
/** A column would turn dense by itself, but only after a slow start as a map. */
const SLOTS_PER_DENSE_RANK = 64;
const BYTES_PER_SLOT_IN_A_LOOK_UP = 16;

/** The rows of another selection that match a search. It is that selection's child. */
export class MatchedRows extends Selection {
  /** Each row's rank, in an unlisted column. Only this index's children may read it, since no others hear of its changes. */
  readonly ranks: Column;
  /** False once a commit has been too much work to follow. Its readers then build it again, with pauses. */
  isUsable = true;
  readonly #parent: Selection;
  readonly #search: Search;
  readonly #columns: SearchedColumns;
  readonly #slots: SlotSet;
  readonly #costs: Int32Array;
  readonly #engine: { readonly version: number };
  #work = 0;
  #workVersion = -1;
  /** During the build: the rows that were ranked as they were written, which the build must leave alone. */
  #written: Set<number> | undefined = new Set();
  #buildBytes = 0;
  #lostSearchedCell = false;

  /** With no `words`, it reads every row of the parent. */
  constructor(
    parent: Selection,
    search: Search,
    scope: SearchScope,
    words: IndexedWords | undefined,
    engine: { readonly version: number },
  ) {
    super(parent.store);
    this.#parent = parent;
    this.#search = search;
    this.#engine = engine;
    this.#columns = new SearchedColumns(this.store, scope);
    this.#slots = new SlotSet(this.store);
    this.#costs = new Int32Array(search.terms.length);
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
    this.#lostSearchedCell = !parentMoves && this.#changesSearchedCell(slot);
    super.beforeWrite(slot, parentMoves);
  }

  /** Most writes leave the rank as it is. So children hear of the write first, and of a new rank as a second one. */
  override afterWrite(slot: number, parentMoves: boolean): void {
    super.afterWrite(slot, parentMoves);
    if (parentMoves || !(this.#lostSearchedCell || this.#changesSearchedCell(slot))) return;
    const rank = this.#rankWritten(slot);
    if (Object.is(rank, this.ranks.number(slot))) return;
    super.beforeWrite(slot, true);
    if (!this.#add(slot, rank)) return;
    for (const child of this.children) child.afterWrite(slot, true);
  }

  override dispose(): void {
    super.dispose();
    this.#columns.release();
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

  #changesSearchedCell(slot: number): boolean {
    for (const column of this.store.changed)
      if (this.#columns.has(column) && this.#search.reads(column.cell(slot))) return true;
    return false;
  }

  #rankWritten(slot: number): number {
    if (!this.isUsable) return NaN;
    this.#written?.add(slot);
    if (this.#workVersion !== this.#engine.version) this.#work = 0;
    this.#workVersion = this.#engine.version;
    const costs = this.#costs.fill(0);
    for (const column of this.#columns.at(slot)) {
      this.#work += this.#search.addCell(costs, column.cell(slot), this.#columns.placeOf(column));
      if (this.#work <= MOST_WORK_IN_A_COMMIT) continue;
      this.isUsable = false;
      this.announceMembers();
      return NaN;
    }
    return this.#search.rankOf(costs);
  }

  *#build(words: IndexedWords | undefined): Steps {
    if (words) yield* this.#addFound(words);
    yield* this.#readRows(words?.staleSlots ?? this.#listParent());
    this.#written = undefined;
    this.#buildBytes = 0;
  }

  *#addFound(words: IndexedWords): Steps {
    const { slots, ranks } = yield* lookUpRanks(this.#search, words, this.#parent);
    if (this.ranks.count === 0 && slots.length * SLOTS_PER_DENSE_RANK >= this.store.slotCount)
      this.ranks.dense = new DenseCells(this.store.columns.capacity);
    yield* inSlices(slots.length, LIGHT_SLICE / 2, (from, to) => {
      for (let at = from; at < to; at++) {
        if (!this.#awaitsRank(slots[at]!)) continue;
        this.#slots.add(slots[at]!);
        this.ranks.add(slots[at]!, ranks[at]!);
      }
    });
  }

  *#readRows(slots: Iterable<number>): Steps {
    const costs = new Int32Array(this.#costs.length);
    let work = 0;
    for (const slot of slots) {
      if (!this.#awaitsRank(slot)) continue;
      costs.fill(0);
      for (const column of this.#columns.at(slot)) {
        work += this.#search.addCell(costs, column.cell(slot), this.#columns.placeOf(column));
        if (work < WORK_BETWEEN_PAUSES) continue;
        work = 0;
        yield;
      }
      if (this.#awaitsRank(slot) && !this.has(slot)) this.#add(slot, this.#search.rankOf(costs));
    }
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
