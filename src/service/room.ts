import { type Command, rowsIn, tablesOf } from '../engine/commands/command.js';
import type { Engine } from '../engine/engine.js';

/** Even a full server must be able to delete rows, with the audit rows and roll-ups that follow. */
const LEAST_BYTES = 32 * 1024;
const BYTES_PER_OWN_BYTE = 4;
const FEWEST_BULK_ROWS = 1000;
/** What ordinary work makes for each row that it reaches: a few cells, or an audit row too. */
const BYTES_PER_ROW = 64;
const BYTES_PER_AUDITED_ROW = 512;
/** At least so many small commits may be under way before one has to wait. */
const FEWEST_SMALL_AT_ONCE = 32;

export interface Grant {
  readonly bytes: number;
  /** To be called when the commit is over. */
  readonly release: () => void;
}

/**
 * Shares the free memory among the commits under way, for the cells that the engine will make for
 * them. Nobody knows that need before the commit is applied, so each is logged with a bound.
 */
export class Room {
  readonly #engine: Engine;
  readonly #freeBytes: () => number;
  /** Ranks in use. The commit of rank n gets 1/(n(n+1)) of a pool, and those shares add up to less than 1. */
  readonly #bulk = new Ranks();
  readonly #small = new Ranks();
  /** What has been granted beyond the ranks' shares, which is at most half the free memory. */
  #addedBytes = 0;
  #definesUnderWay = 0;
  #onRelease: (() => void) | undefined;

  constructor(engine: Engine, freeBytes: () => number) {
    this.#engine = engine;
    this.#freeBytes = freeBytes;
  }

  /** Waits, if it must, for earlier commits to end, so that a busy server refuses no ordinary work. One caller at a time. */
  async waitFor(command: Command): Promise<void> {
    while (this.#addedBytes > 0 && this.#addedBytes + this.#likelyBytes(command) > this.#freeBytes() / 2)
      await new Promise<void>((resolve) => (this.#onRelease = resolve));
  }

  /** `ownBytes` is what the command's own rows take. */
  grant(command: Command, ownBytes: number): Grant {
    const least = LEAST_BYTES + BYTES_PER_OWN_BYTE * Math.min(ownBytes, LEAST_BYTES);
    if (!this.#makesCells(command)) return { bytes: least, release: () => undefined };
    const ranks = isBulk(command) ? this.#bulk : this.#small;
    const rank = ranks.take();
    const free = this.#freeBytes();
    const share = Math.floor(free / (ranks === this.#bulk ? 1 : 4) / (rank * (rank + 1)));
    const added = Math.max(0, Math.floor(Math.min(this.#likelyBytes(command) - share, free / 2 - this.#addedBytes)));
    const defines = command.type === 'define' || command.type === 'restore' ? 1 : 0;
    this.#addedBytes += added;
    this.#definesUnderWay += defines;
    const release = (): void => {
      ranks.giveBack(rank);
      this.#addedBytes -= added;
      this.#definesUnderWay -= defines;
      this.#onRelease?.();
    };
    return { bytes: least + share + added, release };
  }

  #likelyBytes(command: Command): number {
    if (!this.#makesCells(command)) return 0;
    const { tables } = this.#engine;
    const reachesAll = 'where' in command || 'replace' in command || command.type === 'define';
    const reached = new Set<string>();
    let isAudited = this.#definesUnderWay > 0;
    for (const name of tablesOf(command)) {
      const plan = tables.get(name)?.family?.plan;
      if (reachesAll || plan?.links.toChildren(name).size)
        for (const other of plan?.tableNames ?? [name]) if (!plan?.trails.has(other)) reached.add(other);
      if (plan?.trails.size) isAudited = true;
    }
    let rows = command.type === 'expire' ? command.rowIds.length : rowsIn(command);
    for (const name of reached) rows += tables.get(name)?.store.count ?? 0;
    const most = this.#freeBytes() / (isBulk(command) ? 1 : 2 * FEWEST_SMALL_AT_ONCE);
    return Math.min(most, rows * (isAudited ? BYTES_PER_AUDITED_ROW : BYTES_PER_ROW));
  }

  #makesCells(command: Command): boolean {
    // The tables may have rules by the time that this is applied.
    if (this.#definesUnderWay > 0) return true;
    if (command.type === 'define' || command.type === 'restore' || command.type === 'updateRows') return true;
    if (command.type === 'transact' && command.writes.some((write) => 'compute' in write)) return true;
    return tablesOf(command).some((table) => this.#engine.tables.get(table)?.family);
  }
}

function isBulk(command: Command): boolean {
  return !('rows' in command || 'writes' in command || 'changes' in command) || rowsIn(command) >= FEWEST_BULK_ROWS;
}

/** Hands out small numbers, from 1, and takes them back. */
class Ranks {
  #free: number[] = [];
  #highest = 0;

  take(): number {
    return this.#free.pop() ?? ++this.#highest;
  }

  giveBack(rank: number): void {
    if (this.#free.push(rank) < this.#highest) return;
    this.#free = [];
    this.#highest = 0;
  }
}
