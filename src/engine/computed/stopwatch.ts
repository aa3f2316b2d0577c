/** One long gap between readings is more likely a garbage collection or a busy machine than the work being timed. */
const LONGEST_GAP_MS = 50;

/** Adds up the time between its readings. */
export class Stopwatch {
  #lastReading: number | undefined;
  #ms = 0;

  read(): number {
    const now = performance.now();
    this.#ms += Math.min(now - (this.#lastReading ?? now), LONGEST_GAP_MS);
    this.#lastReading = now;
    return this.#ms;
  }

  /** It starts again at the next reading. */
  reset(): void {
    this.#lastReading = undefined;
    this.#ms = 0;
  }
}
