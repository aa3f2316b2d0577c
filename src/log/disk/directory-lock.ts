import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { StorageError } from '../storage-error.js';
import { ProcessLock } from './process-lock.js';

// Each open of a store by lmdb 3.5, even to read, overwrites the transaction id that all processes share
// (mti_txnid in mdb_env_open2). A commit made during the open is then lost, and the store is damaged.
// So a store is opened only under one of these locks.

/** Held by the one process that may write to the store. */
const OWNER = 'owner';
/** Held for each write, and for each open beside the owner. */
const GATE = 'gate';
/** Held by an owner that uses the gate. Rowcast 0.1 does not. */
const GATE_KEEPER = 'gate-keeper';

const TRIES = 8;
const GATE_WAIT_MS = 60_000;

/** The right to write to a directory's store. */
export class DirectoryLock {
  readonly #gate: ProcessLock;
  readonly #locks: readonly ProcessLock[];

  static async take(directory: string): Promise<DirectoryLock> {
    const locks: ProcessLock[] = [];
    try {
      for (const name of [OWNER, GATE_KEEPER]) {
        const lock = new ProcessLock(join(directory, name));
        locks.unshift(lock);
        if (await retry(() => lock.tryTake())) continue;
        throw new StorageError(
          `Another Rowcast server is using ${directory}. Stop it, or give this one a directory of its own.`,
        );
      }
      return new DirectoryLock(new ProcessLock(join(directory, GATE)), locks);
    } catch (error) {
      for (const lock of locks) await lock.close();
      throw error;
    }
  }

  private constructor(gate: ProcessLock, held: readonly ProcessLock[]) {
    this.#gate = gate;
    this.#locks = [gate, ...held];
  }

  /** Runs `write` while no other process is opening the store. One call at a time. */
  async guard<Result>(write: () => Result | Promise<Result>): Promise<Result> {
    while (!this.#gate.tryTake()) await delay(1);
    try {
      return await write();
    } finally {
      this.#gate.release();
    }
  }

  async release(): Promise<void> {
    for (const lock of this.#locks) await lock.close();
  }
}

/** Runs `open` while nothing commits to the directory's store, whether or not a server is running there. */
export async function betweenCommits<Result>(directory: string, open: () => Result): Promise<Result> {
  const locks: ProcessLock[] = [];
  const lockAt = (name: string): ProcessLock => locks[locks.push(new ProcessLock(join(directory, name))) - 1]!;
  try {
    const owner = lockAt(OWNER);
    let keeper: ProcessLock | undefined;
    let isOwner = false;
    const isSafe = await retry(() => {
      // Only a server makes the gate's files, so that they belong to its user.
      if (existsSync(join(directory, GATE))) keeper ??= lockAt(GATE_KEEPER);
      return keeper?.isHeld === true || (isOwner = owner.tryTake());
    });
    if (!isSafe) {
      throw new StorageError(
        `The server that is using ${directory} cannot pause for a backup, as Rowcast 0.1 cannot. Stop it first, or take a snapshot of the file system.`,
      );
    }
    if (isOwner || (await lockAt(GATE).takeNext(GATE_WAIT_MS))) return open();
    throw new StorageError(`The server that is using ${directory} has been in one write for a minute. Check its disk.`);
  } finally {
    for (const lock of locks) await lock.close();
  }
}

async function retry(attempt: () => boolean): Promise<boolean> {
  for (let tries = 1; !attempt(); tries++) {
    if (tries === TRIES) return false;
    await delay(20 + Math.random() * 100);
  }
  return true;
}
