import type { MemoryGuard } from '../service/memory-guard.js';

/** Charges are passed on in lumps, since each costs the guard a look at the tables. */
const LUMP_BYTES = 256 * 1024;

/** The memory that one import or export holds, counted against the server's limit until it is released. */
export class MemoryLease {
  readonly #guard: MemoryGuard;
  readonly #refusal: () => Error;
  readonly #releases: (() => void)[] = [];
  #unreservedBytes = 0;

  constructor(guard: MemoryGuard, refusal: () => Error) {
    this.#refusal = refusal;
    this.#guard = guard;
  }

  readonly charge = (bytes: number): void => {
    this.#unreservedBytes += bytes;
    if (this.#unreservedBytes < LUMP_BYTES) return;
    try {
      this.#releases.push(this.#guard.reserve(this.#unreservedBytes));
    } catch {
      throw this.#refusal();
    }
    this.#unreservedBytes = 0;
  };

  release(): void {
    for (const release of this.#releases.splice(0)) release();
  }
}
