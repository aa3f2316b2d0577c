/** Once the server is closing, a write waits this share of the usual time: 3 seconds of 15. */
const SHARE_WHEN_CLOSING = 0.2;

/** How long a write waits for NATS to make progress. */
export class Patience {
  readonly #stallMs: number;
  #closingAt = Infinity;

  constructor(stallMs: number) {
    this.#stallMs = stallMs;
  }

  shorten(): void {
    this.#closingAt = Math.min(this.#closingAt, performance.now());
  }

  hasRunOut(progressAt: number): boolean {
    const whenClosing = Math.max(progressAt, this.#closingAt) + this.#stallMs * SHARE_WHEN_CLOSING;
    return performance.now() >= Math.min(progressAt + this.#stallMs, whenClosing);
  }
}
