import { PerformanceObserver, constants } from 'node:perf_hooks';
import type { Engine } from '../engine/engine.js';
import { limitExceeded } from '../engine/errors.js';
import { lastingHeapBytes, lastingHeapLimit } from './heap.js';

const MEASURE_EVERY_MS = 1000;
const LEAST_FRESH_MS = 10;
/** Measuring may take one part in so many of the time. */
const MEASURING_SHARE = 20;
/** The share of V8's heap that may be live. Beyond it the process is close to dying. */
const FULL_HEAP_SHARE = 0.8;

/**
 * Refuses growth near the memory limit. It goes by the engine's own estimate, which falls as soon as
 * rows are deleted; the process's size does not. The live heap is a second line behind that.
 */
export class MemoryGuard {
  readonly #engine: Engine;
  readonly #maxBytes: number;
  readonly #collections: PerformanceObserver;
  #measuredBytes = 0;
  #measuredAt = -Infinity;
  #freshForMs = 0;
  #admittedSinceBytes = 0;
  /** Admitted, but not yet applied. */
  #pendingBytes = 0;
  #wasHeapFull = false;

  constructor(engine: Engine, maxBytes: number) {
    this.#engine = engine;
    this.#maxBytes = maxBytes;
    // Only after a full collection does the heap's size tell what is live.
    this.#collections = new PerformanceObserver((list) => {
      const kinds = list.getEntries().map((entry) => (entry as { detail?: { kind?: number } }).detail?.kind);
      if (kinds.includes(constants.NODE_PERFORMANCE_GC_MAJOR)) this.#wasHeapFull = isHeapFull();
    });
    this.#collections.observe({ entryTypes: ['gc'] });
  }

  get usedBytes(): number {
    let bytes = this.#engine.indexes.bytes;
    for (const [name, table] of this.#engine.tables) bytes += 2 * name.length + table.bytes;
    return bytes;
  }

  /** The engine makes cells of its own that no admission has counted, so this goes by a fresh figure. */
  get freeBytes(): number {
    if (this.#wasHeapFull && isHeapFull()) return 0;
    if (performance.now() - this.#measuredAt > this.#freshForMs) this.#measure();
    return Math.max(0, this.#maxBytes - this.#measuredBytes - this.#admittedSinceBytes - this.#pendingBytes);
  }

  /** Throws unless `bytes` more would fit. */
  requireRoom(bytes: number): void {
    if (this.#hasRoom(bytes)) return;
    this.#engine.indexes.dropAllIdle();
    if (this.#hasRoom(bytes)) return;
    throw limitExceeded(
      'maxMemoryBytes',
      'The server is near its memory limit, so it refuses what would grow the data. Delete rows or drop a table.',
    );
  }

  /** Counts `bytes` as taken until the returned function is called, when the write is over. */
  reserve(bytes: number): () => void {
    if (bytes > 0) this.requireRoom(bytes);
    this.#pendingBytes += bytes;
    return () => {
      this.#pendingBytes -= bytes;
      this.#admittedSinceBytes += bytes;
    };
  }

  close(): void {
    this.#collections.disconnect();
  }

  #hasRoom(bytes: number): boolean {
    if (this.#wasHeapFull && isHeapFull()) return false;
    const wanted = this.#pendingBytes + bytes;
    const now = performance.now();
    // Measuring visits every column, so far from the limit a recent figure will do.
    const isFarFromLimit = this.#measuredBytes + this.#admittedSinceBytes + wanted < this.#maxBytes / 2;
    if (isFarFromLimit && now - this.#measuredAt < MEASURE_EVERY_MS) return true;
    this.#measure();
    return this.#measuredBytes + wanted <= this.#maxBytes;
  }

  #measure(): void {
    const start = performance.now();
    this.#measuredBytes = this.usedBytes;
    this.#measuredAt = performance.now();
    this.#freshForMs = Math.max(LEAST_FRESH_MS, MEASURING_SHARE * (this.#measuredAt - start));
    this.#admittedSinceBytes = 0;
  }
}

function isHeapFull(): boolean {
  return lastingHeapBytes() > lastingHeapLimit() * FULL_HEAP_SHARE;
}
