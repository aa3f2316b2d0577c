import type { Logger } from '../../log/logger.js';

const PERIOD_MS = 60_000;
const MOST_IN_A_PERIOD = 10;

/** Warns of refused pages. A page retries, and any site can send one, so each is logged once a minute, and ten at most. */
export class RefusalLog {
  readonly #logger: Logger | undefined;
  readonly #logged = new Set<string>();
  #periodEnd = 0;

  constructor(logger: Logger | undefined) {
    this.#logger = logger;
  }

  warn(facts: object, message: string): void {
    if (performance.now() >= this.#periodEnd) {
      this.#periodEnd = performance.now() + PERIOD_MS;
      this.#logged.clear();
    }
    if (this.#logged.has(message) || this.#logged.size >= MOST_IN_A_PERIOD) return;
    this.#logged.add(message);
    this.#logger?.warn(facts, message);
  }
}
