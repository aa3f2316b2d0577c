import { setTimeout as delay } from 'node:timers/promises';
import { type RootDatabase, open } from 'lmdb';

/**
 * A lock among processes. Node has no file locks, but LMDB's table of readers rests on them, so a killed
 * process drops out of it. The lock is a database that is never written, and its holder is the only reader.
 */
export class ProcessLock {
  readonly #database: RootDatabase;
  #reader: { done(): void } | undefined;

  constructor(path: string) {
    this.#database = open({ path, noSubdir: true, overlappingSync: false });
  }

  get isHeld(): boolean {
    return this.#countClaims() > 0;
  }

  /** Two that try together see each other, and may both fail. */
  tryTake(): boolean {
    // Look first: a holder in another container can have our process id, and LMDB is slow to refuse that.
    if (this.isHeld) return false;
    try {
      this.#reader = this.#database.useReadTransaction();
      if (this.#countClaims() === 1) return true;
    } catch {
      // Such a holder has come in between.
    }
    this.release();
    return false;
  }

  /** Waits in line, so that a holder who lets go cannot `tryTake` the lock again first. False after `patienceMs`. */
  async takeNext(patienceMs: number): Promise<boolean> {
    for (const deadline = performance.now() + patienceMs; performance.now() < deadline;) {
      this.#reader = this.#database.useReadTransaction();
      // Two in line wait for each other, so each steps out after a time of its own.
      for (let looks = 50 + Math.random() * 200; looks > 0; looks--) {
        if (this.#countClaims() === 1) return true;
        await delay(1);
      }
      this.release();
      await delay(5);
    }
    return false;
  }

  release(): void {
    this.#reader?.done();
    this.#reader = undefined;
    // lmdb would keep the transaction until its next timer.
    this.#database.resetReadTxn();
  }

  async close(): Promise<void> {
    this.release();
    await this.#database.close();
  }

  #countClaims(): number {
    // Each line has a process id, a thread, and a transaction or else a dash.
    const count = (): number => this.#database.readerList().match(/^\s*\d+ \w+ \d+$/gm)?.length ?? 0;
    const claims = count();
    if (claims <= (this.#reader ? 1 : 0)) return claims;
    this.#database.readerCheck();
    return count();
  }
}
