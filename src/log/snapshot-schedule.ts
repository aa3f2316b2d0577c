import type { Engine } from '../engine/engine.js';

/**
 * Says when a snapshot is due: once the log has grown by half the size of the last one, or half of
 * that one's rows are gone. So the store stays in proportion to the data, and so does the cost of snapshots.
 */
export class SnapshotSchedule {
  /** The size of the latest snapshot. */
  snapshotBytes = 0;
  /** What has been logged since the last `restart`. */
  logBytes = 0;
  readonly #engine: Engine;
  readonly #leastLogBytes: number;
  #rowsAtRestart = 0;

  constructor(engine: Engine, leastLogBytes: number) {
    this.#engine = engine;
    this.#leastLogBytes = leastLogBytes;
  }

  get isDue(): boolean {
    if (this.logBytes >= Math.max(this.#leastLogBytes, this.snapshotBytes / 2)) return true;
    return this.snapshotBytes >= this.#leastLogBytes && this.#countRows() < this.#rowsAtRestart / 2;
  }

  /** Call this when a snapshot is begun or loaded. One that fails is then not tried again at once. */
  restart(): void {
    this.logBytes = 0;
    this.#rowsAtRestart = this.#countRows();
  }

  #countRows(): number {
    let rows = 0;
    for (const { store } of this.#engine.tables.values()) rows += store.count;
    return rows;
  }
}
