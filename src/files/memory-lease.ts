/** Charges are passed on in lumps, since each costs the guard a look at the tables. */
const LUMP_BYTES = 256 * 1024;

/** The memory that one import holds, counted against the server's limit until it is released. */
export class MemoryLease {
  readonly #guard: { reserve(bytes: number): () => void };
  readonly #releases: (() => void)[] = [];
  #unreservedBytes = 0;

  constructor(guard: { reserve(bytes: number): () => void }) {
    this.#guard = guard;
  }

  readonly charge = (bytes: number): void => {
    this.#unreservedBytes += bytes;
    if (this.#unreservedBytes < LUMP_BYTES) return;
    this.#releases.push(this.#guard.reserve(this.#unreservedBytes));
    this.#unreservedBytes = 0;
  };

  release(): void {
    for (const release of this.#releases.splice(0)) release();
  }
}
