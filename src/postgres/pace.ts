/** Timings that only tests change. */
export interface Pace {
  /** Between acknowledgements, readings of the lag, and tries for the lock. */
  readonly tickMs: number;
  /** Between looks at the tables' columns. */
  readonly catalogMs: number;
  /** While only other tables change, between commits that store nothing but the position. */
  readonly idleMs: number;
  /** How long the stream may bring nothing, not even a keepalive. */
  readonly silenceMs: number;
  /** Between reports on a copy. */
  readonly progressMs: number;
  /** The pause after a failure doubles from the first of these to the second. */
  readonly firstRetryMs: number;
  readonly longestRetryMs: number;
  /** The longest pause after a try that made a copy in vain, which is a burden on Postgres. */
  readonly longestCopyRetryMs: number;
}

export const DEFAULT_PACE: Pace = {
  tickMs: 1000,
  catalogMs: 3000,
  idleMs: 10_000,
  silenceMs: 60_000,
  progressMs: 2000,
  firstRetryMs: 100,
  longestRetryMs: 5000,
  longestCopyRetryMs: 300_000,
};
