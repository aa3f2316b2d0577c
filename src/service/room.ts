import { type Command, rowsIn, tablesOf } from '../engine/commands/command.js';
import type { Engine } from '../engine/engine.js';

/** Even a full server must be able to delete rows, with the audit rows and roll-ups that follow. */
const LEAST_BYTES = 32 * 1024;
const BYTES_PER_OWN_BYTE = 4;
const FEWEST_BULK_ROWS = 1000;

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

  constructor(engine: Engine, freeBytes: () => number) {
    this.#engine = engine;
    this.#freeBytes = freeBytes;
  }

  /** `ownBytes` is what the command's own rows take. */
  grant(command: Command, ownBytes: number): Grant {
    const least = LEAST_BYTES + BYTES_PER_OWN_BYTE * Math.min(ownBytes, LEAST_BYTES);
    const isBulk =
      !('rows' in command || 'writes' in command || 'changes' in command) || rowsIn(command) >= FEWEST_BULK_ROWS;
    if (!this.#makesCells(command)) return { bytes: least, release: () => undefined };
    const ranks = isBulk ? this.#bulk : this.#small;
    const rank = ranks.take();
    const pool = this.#freeBytes() / (isBulk ? 1 : 4);
    return { bytes: least + Math.floor(pool / (rank * (rank + 1))), release: () => ranks.giveBack(rank) };
  }

  #makesCells(command: Command): boolean {
    if (command.type === 'define' || command.type === 'restore' || command.type === 'updateRows') return true;
    if (command.type === 'transact' && command.writes.some((write) => 'compute' in write)) return true;
    return tablesOf(command).some((table) => this.#engine.tables.get(table)?.family);
  }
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
