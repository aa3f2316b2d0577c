import type { Steps } from '../steps.js';
import type { Column } from '../storage/column.js';
import type { RowStore } from '../storage/row-store.js';
import { type ChunkVisitor, Scan, type ScanWeight, type SlotSource } from './scan.js';

const NO_CHILDREN = new Map<string, LiveIndex>();
/** Beyond this many children of a light index, a write that reaches it is no longer cheap. */
const MOST_LIGHT_CHILDREN = 16;

/** What holds indexes: a table holds selections, and an index those that refine it. */
export class IndexParent {
  /** The children that hear of every write that this one passes on, in the order in which they were added. */
  children: LiveIndex[] = [];
  #childByKey = NO_CHILDREN;

  get childByKey(): ReadonlyMap<string, LiveIndex> {
    return this.#childByKey;
  }

  /** Returns whether the child is light: few writes will reach it. */
  adopt(key: string, child: LiveIndex): boolean {
    if (this.#childByKey === NO_CHILDREN) this.#childByKey = new Map();
    this.#childByKey.set(key, child);
    return this.connect(child);
  }

  disown(key: string, child: LiveIndex): void {
    this.#childByKey.delete(key);
    this.disconnect(child);
  }

  /** Whether a child is worth keeping even while nobody reads it. */
  needs(_key: string): boolean {
    return false;
  }

  /** Lets the child hear of writes, and returns whether it is light. */
  protected connect(child: LiveIndex): boolean {
    if (!child.hearsWrites) return false;
    // A first `push` would reserve room for 17.
    if (this.children.length === 0) this.children = [child];
    else this.children.push(child);
    return false;
  }

  protected disconnect(child: LiveIndex): void {
    if (child.hearsWrites) this.children.splice(this.children.lastIndexOf(child), 1);
  }
}

/** An index's entry in the cache. */
export interface Place {
  readonly parent: IndexParent;
  readonly key: string;
  readonly isLight: boolean;
  /** As last measured. An index that may have changed in size since then is in `unmeasured`. */
  bytes: number;
  isMeasured: boolean;
  readonly unmeasured: Set<LiveIndex>;
}

/**
 * Anything derived from a table's rows and kept up on each write. A changed row leaves with its old
 * cells and enters with its new ones, unless no column that the index reads has changed.
 *
 * An index is a cache: it may be dropped at any commit, and its readers then make it again.
 */
export abstract class LiveIndex extends IndexParent {
  readonly store: RowStore;
  /** Readings that hold this index. */
  holders = 0;
  /** The store's `writes` when the index was last read. */
  readAtWrite = 0;
  isDropped = false;
  /** Set while the cache has this index. */
  place: Place | undefined = undefined;
  /** False for one that hears of writes in another way, and so need not be called for each. */
  readonly hearsWrites: boolean = true;
  protected readsEveryColumn = false;
  #columns: readonly Column[] = [];
  #build: Steps | undefined = undefined;
  #scan: Scan | undefined = undefined;

  constructor(store: RowStore) {
    super();
    this.store = store;
  }

  abstract get bytes(): number;
  protected abstract enter(slot: number): void;
  protected abstract leave(slot: number): void;

  get isBuilding(): boolean {
    return this.#build !== undefined;
  }

  /** Whether this index passes the row on to its children. */
  has(_slot: number): boolean {
    return true;
  }

  advance(): void {
    if (this.#build?.next().done) this.#build = undefined;
    this.noteResize();
  }

  beforeWrite(slot: number, parentMoves: boolean): void {
    if (this.#scan?.covers(slot) === false || !this.has(slot)) return;
    const moves = parentMoves || this.#readsChangedColumn();
    this.noteWrite(slot);
    for (const child of this.children) child.beforeWrite(slot, moves);
    if (!moves) return;
    this.leave(slot);
    this.noteResize();
  }

  afterWrite(slot: number, parentMoves: boolean): void {
    if (this.#scan?.covers(slot) === false) return;
    const moves = parentMoves || this.#readsChangedColumn();
    if (moves) this.enter(slot);
    if (!this.has(slot)) return;
    if (moves) this.noteResize();
    for (const child of this.children) child.afterWrite(slot, moves);
  }

  dispose(): void {
    this.isDropped = true;
    this.#build = undefined;
    for (const column of this.#columns) this.store.columns.release(column);
  }

  protected override connect(child: LiveIndex): boolean {
    super.connect(child);
    return this.place?.isLight === true && this.children.length <= MOST_LIGHT_CHILDREN;
  }

  /** One of this index's rows is about to be written, whether or not it will move. */
  protected noteWrite(_slot: number): void {}

  /** The column, even if no row has it yet. Changes to it now move rows through this index. */
  protected useColumn(name: string): Column {
    const column = this.store.columns.acquire(name);
    // Unlike `push`, this reserves no spare room, which adds up over many small indexes.
    this.#columns = this.#columns.concat(column);
    return column;
  }

  protected startBuild(steps: Steps): void {
    this.#build = steps;
    this.noteResize();
  }

  /** Starts a build that lets each row of `source` enter. Writes to rows that it has yet to visit are ignored. */
  protected startScan(
    source: SlotSource,
    visit: ChunkVisitor = (slots, count) => this.enterAll(slots, count),
    weight: ScanWeight = 'heavy',
  ): void {
    this.#scan = new Scan(this.store.slotCount, weight);
    this.startBuild(this.#endScanAfter(this.#scan.run(source, visit)));
  }

  /** The scan has visited all rows. */
  protected endScan(): void {}

  protected enterAll(slots: Int32Array, count: number): void {
    for (let at = 0; at < count; at++) this.enter(slots[at]!);
  }

  *#endScanAfter(steps: Steps): Steps {
    yield* steps;
    this.#scan = undefined;
    this.endScan();
  }

  protected noteResize(): void {
    if (!this.place?.isMeasured) return;
    this.place.isMeasured = false;
    this.place.unmeasured.add(this);
  }

  #readsChangedColumn(): boolean {
    for (const column of this.#columns) if (column.changedBy === this.store.writes) return true;
    return this.readsEveryColumn;
  }
}
