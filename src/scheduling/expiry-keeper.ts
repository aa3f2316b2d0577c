import type { Command } from '../engine/commands/command.js';
import type { Engine } from '../engine/engine.js';
import { RowcastError } from '../engine/errors.js';
import { findExpired } from '../engine/read/find-expired.js';
import { runInTurns } from './turns.js';

const LOOK_EVERY_MS = 500;
const ROWS_PER_COMMIT = 4000;
/** A row that a constraint holds back is left alone for so long. */
const RETRY_MS = 60_000;
/** Each costs about two refused commits, which must not keep newly expired rows waiting. */
const RETRIES_PER_LOOK = 32;
const MOST_HELD_BACK = 100_000;

/** Deletes the rows that have outlived their table's `keep`, by ordinary commits. */
export class ExpiryKeeper {
  readonly #engine: Engine;
  readonly #commit: (command: Command) => unknown;
  /** By table and row id: when to try again. */
  readonly #heldBack = new Map<string, Map<string, number>>();
  #timer: NodeJS.Timeout | undefined;
  #isBusy = false;

  /** `commit` may return a promise. */
  constructor(engine: Engine, commit: (command: Command) => unknown) {
    this.#engine = engine;
    this.#commit = commit;
  }

  /** The timer keeps neither the process nor this keeper alive, so its owner must hold it. */
  start(): void {
    this.#timer ??= ExpiryKeeper.#wakeRegularly(new WeakRef(this));
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  static #wakeRegularly(reference: WeakRef<ExpiryKeeper>): NodeJS.Timeout {
    const timer = setInterval(() => {
      const keeper = reference.deref();
      if (keeper) void keeper.#sweep();
      else clearInterval(timer);
    }, LOOK_EVERY_MS);
    // A browser's timer is a number.
    timer.unref?.();
    return timer;
  }

  async #sweep(): Promise<void> {
    if (this.#isBusy) return;
    this.#isBusy = true;
    const tables = [...this.#engine.tables.values()].filter(({ plan }) => plan?.definition.keep?.seconds !== undefined);
    for (const name of this.#heldBack.keys())
      if (!tables.some((table) => table.name === name)) this.#heldBack.delete(name);
    try {
      for (const { name } of tables) await this.#sweepTable(name);
    } catch (error) {
      // Storage that is away refuses the commit, and the next look finds the same rows.
      if (!(error instanceof RowcastError)) throw error;
    } finally {
      this.#isBusy = false;
    }
  }

  async #sweepTable(table: string): Promise<void> {
    const heldBack = this.#heldBack.get(table) ?? new Map<string, number>();
    this.#heldBack.set(table, heldBack);
    const now = Date.now();
    let retries = 0;
    for (const [rowId, retryAt] of heldBack) {
      if (retryAt > now || ++retries > RETRIES_PER_LOOK) break;
      heldBack.delete(rowId);
    }
    for (let isFull = true; isFull && this.#timer && heldBack.size < MOST_HELD_BACK;) {
      const found = await runInTurns(findExpired(this.#engine, table, now, ROWS_PER_COMMIT + heldBack.size));
      const rowIds = found.filter((rowId) => !heldBack.has(rowId));
      if (rowIds.length > 0) await this.#expire(table, rowIds, heldBack);
      isFull = rowIds.length >= ROWS_PER_COMMIT;
      if (isFull) await new Promise((resolve) => setTimeout(resolve).unref?.());
    }
  }

  /** Halves a refused batch until the rows at fault stand alone. */
  async #expire(table: string, rowIds: string[], heldBack: Map<string, number>): Promise<void> {
    try {
      await this.#commit({ type: 'expire', table, rowIds });
    } catch (error) {
      if (!(error instanceof RowcastError) || error.code === 'UNAVAILABLE') throw error;
      if (rowIds.length === 1) return void heldBack.set(rowIds[0]!, Date.now() + RETRY_MS);
      await new Promise((resolve) => setTimeout(resolve).unref?.());
      await this.#expire(table, rowIds.slice(0, rowIds.length >> 1), heldBack);
      await this.#expire(table, rowIds.slice(rowIds.length >> 1), heldBack);
    }
  }
}
