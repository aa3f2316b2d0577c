/** Sizes and times that the stored logs go by. They are no options: only tests change them. */
export interface Tuning {
  /** A log shorter than this is never worth a snapshot. */
  readonly leastLogBytes: number;
  /** How long a write waits for storage that makes no progress. */
  readonly stallMs: number;
  /** How long a snapshot lies in JetStream before what it replaces is removed. */
  readonly trimDelayMs: number;
}

export const DEFAULT_TUNING: Tuning = {
  leastLogBytes: 4 * 2 ** 20,
  // Long enough for JetStream to elect a new leader.
  stallMs: 15_000,
  // By default JetStream syncs its files every two minutes at most. Until then a power cut can take the snapshot.
  trimDelayMs: 150_000,
};
