import type { Viewer } from '../../engine/formulas/viewer.js';
import type { Reading } from '../../engine/read/reading.js';
import type { Lease } from '../../service/memory-pool.js';
import type { FeedEvent } from './subscriber.js';

/** What a feed follows. */
export interface FeedSource<State> {
  /** Undefined for subscribers who may see everything. */
  readonly viewer: Viewer | undefined;
  readonly throttleMs: number;
  /** Holds what the feed keeps. */
  readonly memory: Lease;
  /** Whether the subscribers may no longer see the same as each other. */
  readonly isOutdated: (() => boolean) | undefined;
  /** Should return `previous` itself where nothing has changed. */
  read(reading: Reading, previous: State | undefined): State | Promise<State>;
  /** Undefined if a client that holds `before` has nothing to learn. */
  eventBetween(before: State | undefined, after: State, committedAt: number | undefined): FeedEvent | undefined;
}
