/** Asking for the CPU time is a system call, which a short pass never makes. */
const LAP_MS = 25;
/** One step, such as an index that must be built in one go, is over by the time that it is noticed. */
const LONGEST_LAP_MS = 500;

/**
 * Measures how long its caller has kept the event loop. It goes by CPU time, so that a busy machine
 * adds nothing, and starts again after any pause.
 */
export class StallClock {
  #lapStartedAt: number | undefined;
  #cpuMsAtLap: number | undefined;
  #stalledMs = 0;

  read(): number {
    const now = performance.now();
    if (this.#lapStartedAt === undefined) this.#lapStartedAt = now;
    else if (now - this.#lapStartedAt >= LAP_MS) this.#endLap(now - this.#lapStartedAt, now);
    return this.#stalledMs;
  }

  #endLap(wallMs: number, now: number): void {
    const { user, system } = process.cpuUsage();
    const cpuMs = (user + system) / 1000;
    // The CPU time includes other threads, so the wall time bounds it.
    if (this.#cpuMsAtLap !== undefined) this.#stalledMs += Math.min(wallMs, cpuMs - this.#cpuMsAtLap, LONGEST_LAP_MS);
    else queueMicrotask(() => this.#reset());
    this.#cpuMsAtLap = cpuMs;
    this.#lapStartedAt = now;
  }

  #reset(): void {
    this.#lapStartedAt = this.#cpuMsAtLap = undefined;
    this.#stalledMs = 0;
  }
}
