import type { ExecutionResult } from 'graphql';
import type { Engine } from '../../engine/engine.js';
import { RowcastError, limitExceeded } from '../../engine/errors.js';
import { ReadingWatcher } from '../../engine/read/reading-watcher.js';
import { TURN_MS } from '../../scheduling/turns.js';
import type { Limits } from '../../service/limits.js';
import type { Service } from '../../service/service.js';
import { Feed, type FeedHost } from './feed.js';
import type { FeedSource } from './feed-source.js';
import { Subscriber } from './subscriber.js';

/** Subscriptions with equal keys share the source of the first. */
export interface FeedPlace<State> {
  readonly key: string;
  readonly source: FeedSource<State>;
}

/** How much one turn of the event loop may do, so that a large fan-out does not hold up writers. */
const SENDS_PER_TURN = 400;
const SENDS_THAT_A_READ_EQUALS = 10;

/** A server's feeds. A commit only wakes those that it touched; they read on the next turn. */
export class FeedHub implements FeedHost {
  readonly engine: Engine;
  readonly limits: Limits;
  readonly sharesWork: boolean;
  readonly watcher: ReadingWatcher<Feed<object>>;
  subscriberCount = 0;
  readonly #feedByKey = new Map<string | symbol, Feed<object>>();
  readonly #due = new Set<Feed<object>>();
  #hasTurnComing = false;

  constructor({ engine, limits }: Pick<Service, 'engine' | 'limits'>, options: { sharesWork: boolean }) {
    this.engine = engine;
    this.limits = limits;
    this.sharesWork = options.sharesWork;
    this.watcher = new ReadingWatcher(engine, wakeAll);
  }

  get feedCount(): number {
    return this.#feedByKey.size;
  }

  /** `place` is asked again whenever the subscription's feed is outdated. */
  subscribe<State extends object>(place: () => FeedPlace<State>, signal: AbortSignal): AsyncIterable<ExecutionResult> {
    if (signal.aborted)
      throw new RowcastError('UNAVAILABLE', 'The subscription was ended before it began. Subscribe again.');
    if (this.subscriberCount >= this.limits.maxSubscriptions) {
      throw limitExceeded(
        'maxSubscriptions',
        `The server has ${this.limits.maxSubscriptions} subscriptions. Close some, or retry later.`,
      );
    }
    return new Subscriber(() => this.#feedAt(place()), signal);
  }

  #feedAt({ key: sharingKey, source }: FeedPlace<object>): Feed<object> {
    const key = this.sharesWork ? sharingKey : Symbol('unshared');
    let feed = this.#feedByKey.get(key);
    if (!feed) {
      feed = new Feed<object>(this, source, () => this.#remove(key));
      this.#feedByKey.set(key, feed);
    }
    return feed;
  }

  schedule(feed: Feed<object>): void {
    this.#due.add(feed);
    this.#askForTurn();
  }

  #askForTurn(): void {
    if (!this.#hasTurnComing) setImmediate(this.#takeTurn);
    this.#hasTurnComing = true;
  }

  #remove(key: string | symbol): void {
    this.#due.delete(this.#feedByKey.get(key)!);
    this.#feedByKey.delete(key);
  }

  readonly #takeTurn = (): void => {
    let deadline = performance.now() + TURN_MS;
    let sends = 0;
    for (const feed of this.#due) {
      sends += feed.waitingCount + SENDS_THAT_A_READ_EQUALS;
      // A feed reads at once, but delivers after this loop.
      deadline -= feed.deliveryMs;
      this.#due.delete(feed);
      void feed.serve();
      if (sends >= SENDS_PER_TURN || performance.now() > deadline) break;
    }
    this.#hasTurnComing = false;
    if (this.#due.size > 0) this.#askForTurn();
  };
}

function wakeAll(feeds: readonly Feed<object>[]): void {
  const committedAt = feeds.length > 0 ? performance.now() : 0;
  for (const feed of feeds) feed.wake(committedAt);
}
