import { type RowcastError, limitExceeded } from '../engine/errors.js';
import type { Limits } from './limits.js';

/** A lease up to this size is counted but not refused, so that one large request does not lock out all small ones. */
export const SMALL_BYTES = 64 * 1024;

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
  /** Throws if the pool cannot give that much. It refuses no lease of up to `alwaysGranted` bytes. */
  resize(bytes: number, alwaysGranted?: number): void;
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

    resize(bytes: number, alwaysGranted: number = SMALL_BYTES): void {
      const pool = this.#pool;
      if (!pool) return;
      const usedBytes = pool.#usedBytes + bytes - this.bytes;
      const isGranted = bytes <= this.bytes || bytes <= Math.min(alwaysGranted, pool.#maxBytes);
      if (usedBytes > pool.#maxBytes && !isGranted) throw pool.#refusal(bytes);
      pool.#usedBytes = usedBytes;
      this.bytes = bytes;
    }

    release(): void {
      this.resize(0);
      this.#pool = undefined;
    }
  };
}
