import type { Steps } from '../steps.js';
import type { Column } from '../storage/column.js';
import type { RowStore } from '../storage/row-store.js';
import { type ChunkVisitor, Scan, type SlotSource } from './scan.js';

/** What holds indexes: a table holds selections, and an index those that refine it. */
export class IndexParent {
  readonly children: LiveIndex[] = [];
  readonly childByKey = new Map<string, LiveIndex>();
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
  protected readsEveryColumn = false;
  readonly #columns: Column[] = [];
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
  }

  beforeWrite(slot: number, parentMoves: boolean): void {
    if (this.#scan?.covers(slot) === false || !this.has(slot)) return;
    const moves = parentMoves || this.#readsChangedColumn();
    for (const child of this.children) child.beforeWrite(slot, moves);
    if (moves) this.leave(slot);
  }

  afterWrite(slot: number, parentMoves: boolean): void {
    if (this.#scan?.covers(slot) === false) return;
    const moves = parentMoves || this.#readsChangedColumn();
    if (moves) this.enter(slot);
    if (this.has(slot)) for (const child of this.children) child.afterWrite(slot, moves);
  }

  dispose(): void {
    this.isDropped = true;
    this.#build = undefined;
    for (const column of this.#columns) this.store.columns.release(column);
  }

  /** The column, even if no row has it yet. Changes to it now move rows through this index. */
  protected useColumn(name: string): Column {
    const column = this.store.columns.acquire(name);
    this.#columns.push(column);
    return column;
  }

  protected startBuild(steps: Steps): void {
    this.#build = steps;
  }

  /** Starts a build that lets each row of `source` enter. Writes to rows that it has yet to visit are ignored. */
  protected startScan(source: SlotSource, visit: ChunkVisitor = (slots, count) => this.enterAll(slots, count)): void {
    this.#scan = new Scan(this.store.slotCount);
    this.startBuild(this.#endScanAfter(this.#scan.run(source, visit)));
  }

  protected enterAll(slots: Int32Array, count: number): void {
    for (let at = 0; at < count; at++) this.enter(slots[at]!);
  }

  *#endScanAfter(steps: Steps): Steps {
    yield* steps;
    this.#scan = undefined;
  }

  #readsChangedColumn(): boolean {
    for (const column of this.#columns) if (column.changedBy === this.store.writes) return true;
    return this.readsEveryColumn;
  }
}
