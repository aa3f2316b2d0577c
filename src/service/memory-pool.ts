import { type RowcastError, limitExceeded } from '../engine/errors.js';
import type { Limits } from './limits.js';

/** Leases up to this size may together overdraw a pool by a quarter, so that a large one does not lock them out. */
export const SMALL_BYTES = 64 * 1024;
const OVERDRAFT = 1.25;

const WORDS = {
  maxRequestBytes: { one: 'request', all: 'requests', fix: 'Send it in parts, or use the import route.' },
  maxAnswerBytes: {
    one: 'answer',
    all: 'answers and events',
    fix: 'Ask for fewer rows or columns, or use the export route.',
  },
};

/** One client's share of a pool. */
export interface Lease {
  readonly bytes: number;
  /** Throws if the pool cannot give that much. A lease of up to `smallBytes` may overdraw it. */
  resize(bytes: number, smallBytes?: number): void;
  /** For good: a later `resize` takes nothing. */
  release(): void;
}

/** Memory that work in flight shares, so that many requests or answers at once cannot fill the heap. */
export class MemoryPool {
  readonly #limit: keyof typeof WORDS;
  readonly #maxBytes: number;
  #usedBytes = 0;

  constructor(limits: Limits, limit: keyof typeof WORDS) {
    this.#limit = limit;
    this.#maxBytes = limits[limit];
  }

  get usedBytes(): number {
    return this.#usedBytes;
  }

  lease(): Lease {
    return new MemoryPool.#Lease(this);
  }

  #refusal(bytes: number): RowcastError {
    const { one, all, fix } = WORDS[this.#limit];
    return limitExceeded(
      this.#limit,
      bytes > this.#maxBytes
        ? `This ${one} would take more than ${this.#maxBytes} bytes of memory. ${fix}`
        : `The ${all} under way would take more than ${this.#maxBytes} bytes of memory. Retry later. ${fix}`,
    );
  }

  static readonly #Lease = class implements Lease {
    bytes = 0;
    #pool: MemoryPool | undefined;

    constructor(pool: MemoryPool) {
      this.#pool = pool;
    }

    resize(bytes: number, smallBytes: number = SMALL_BYTES): void {
      const pool = this.#pool;
      if (!pool) return;
      const usedBytes = pool.#usedBytes + bytes - this.bytes;
      const mostBytes = pool.#maxBytes * (bytes <= smallBytes ? OVERDRAFT : 1);
      if (bytes > this.bytes && usedBytes > mostBytes) throw pool.#refusal(bytes);
      pool.#usedBytes = usedBytes;
      this.bytes = bytes;
    }

    release(): void {
      this.resize(0);
      this.#pool = undefined;
    }
  };
}
