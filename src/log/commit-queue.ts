import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Command, Commit } from '../engine/commands/command.js';
import { rowsIn } from './apply-commands.js';
import { notWritten } from './unavailable.js';

export interface WaitingCommit {
  readonly command: Command;
  readonly resolve: (commit: Commit) => void;
  readonly reject: (error: unknown) => void;
}

const MOST_WAITING = 100_000;
/** A larger command is a group by itself, so that its failure takes no others with it. */
const MOST_ROWS_IN_GROUP = 8192;

/** Groups commits: those that arrive while one group is being stored share the next flush. */
export class CommitQueue {
  readonly #flush: (group: readonly WaitingCommit[]) => Promise<void>;
  readonly #waiting: WaitingCommit[] = [];
  #draining: Promise<void> | undefined;
  #isClosed = false;

  /** `flush` stores and applies a group. If it throws, each commit that it has not settled gets the error. */
  constructor(flush: (group: readonly WaitingCommit[]) => Promise<void>) {
    this.#flush = flush;
  }

  add(command: Command): Promise<Commit> {
    if (this.#isClosed) return Promise.reject(notWritten('The server is shutting down.'));
    if (this.#waiting.length >= MOST_WAITING) return Promise.reject(notWritten('Too many writes wait for storage.'));
    return new Promise((resolve, reject) => {
      this.#waiting.push({ command, resolve, reject });
      this.#draining ??= this.#drain();
    });
  }

  /** Turns away all that is not yet in a group. */
  refuseWaiting(reason: string): void {
    const refusal = notWritten(reason);
    for (const { reject } of this.#waiting.splice(0)) reject(refusal);
  }

  /** Takes no more commits, and resolves when those that it has are settled. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#draining;
  }

  async #drain(): Promise<void> {
    // Each pause lets the requests that are already here join the group.
    for (await nextTurn(); this.#waiting.length > 0; await nextTurn()) {
      const group = this.#takeGroup();
      try {
        await this.#flush(group);
      } catch (error) {
        for (const { reject } of group) reject(error);
      }
    }
    this.#draining = undefined;
  }

  #takeGroup(): WaitingCommit[] {
    let rows = 0;
    const end = this.#waiting.findIndex(({ command }) => (rows += rowsIn(command)) > MOST_ROWS_IN_GROUP);
    return this.#waiting.splice(0, end < 0 ? this.#waiting.length : Math.max(1, end));
  }
}
