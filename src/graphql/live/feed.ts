import type { Engine } from '../../engine/engine.js';
import type { IndexLimits } from '../../engine/indexes/index-cache.js';
import type { Reading } from '../../engine/read/reading.js';
import type { ReadingWatcher } from '../../engine/read/reading-watcher.js';
import { Stopper, settle } from '../../service/settle.js';
import type { FeedSource } from './feed-source.js';
import type { FeedEvent, Subscriber } from './subscriber.js';

const OUTDATED = new Error('The feed’s subscribers no longer see the same.');

/** What a feed needs of the hub. */
export interface FeedHost {
  readonly engine: Engine;
  readonly limits: IndexLimits;
  readonly watcher: ReadingWatcher<Feed<object>>;
  subscriberCount: number;
  /** Has the feed served on a later turn. */
  schedule(feed: Feed<object>): void;
}

/** Equal subscriptions, served together: one read, and one event for all who saw the same state. */
export class Feed<State extends object> {
  readonly #hub: FeedHost;
  readonly #source: FeedSource<State>;
  readonly #onClose: () => void;
  readonly #closed = new Stopper();
  readonly #subscribers = new Set<Subscriber<State>>();
  /** Subscribers that wait for their first event, which no throttle delays. */
  readonly #newcomers = new Set<Subscriber<State>>();
  readonly #waiting = new Set<Subscriber<State>>();
  /** Whether any that wait may not have seen `#state`. */
  #someLag = false;
  #state: State | undefined;
  #reading: Reading | undefined;
  #readAtVersion = -1;
  /** The events that lead to `#state`, by the state that they start from. A lone subscriber's are not kept. */
  #events: Map<State | undefined, FeedEvent | undefined> | undefined;
  /** When the first commit that `#state` lacks was applied, and the first that is new in it. */
  #staleSince: number | undefined;
  #committedAt: number | undefined;
  /** The throttle is kept for the whole feed, so that its subscribers stay in step and share events. */
  #nextRoundAt = 0;
  #timer: NodeJS.Timeout | undefined;
  #isBusy = false;
  /** How long the last events took to make and send. */
  deliveryMs = 0;

  constructor(hub: FeedHost, source: FeedSource<State>, onClose: () => void) {
    this.#hub = hub;
    this.#source = source;
    this.#onClose = onClose;
  }

  get waitingCount(): number {
    return this.#waiting.size + this.#newcomers.size;
  }

  join(subscriber: Subscriber<State>): void {
    this.#subscribers.add(subscriber);
    this.#hub.subscriberCount++;
  }

  wait(subscriber: Subscriber<State>): void {
    if (subscriber.seen === undefined) {
      this.#newcomers.add(subscriber);
      this.#hub.schedule(this);
      return;
    }
    this.#waiting.add(subscriber);
    this.#someLag ||= subscriber.seen !== this.#state;
    if (this.#someLag || this.#staleSince !== undefined) this.#scheduleRound();
  }

  leave(subscriber: Subscriber<State>): void {
    this.#subscribers.delete(subscriber);
    this.#newcomers.delete(subscriber);
    this.#waiting.delete(subscriber);
    this.#hub.subscriberCount--;
    if (this.#subscribers.size > 0) return;
    clearTimeout(this.#timer);
    this.#closed.abort();
    this.#reading?.release();
    this.#onClose();
  }

  /** A commit has made the feed's reading stale. */
  wake(committedAt: number): void {
    if (this.#staleSince !== undefined) return;
    this.#staleSince = committedAt;
    this.#scheduleRound();
  }

  /** Brings the state up to date, and sends it to those who may have an event now. */
  async serve(): Promise<void> {
    if (this.#isBusy || this.waitingCount === 0) return;
    try {
      const isBehind = this.#readAtVersion !== this.#hub.engine.version;
      if (this.#reading?.isStale || (isBehind && this.#newcomers.size > 0)) await this.#refresh();
      else this.#staleSince = undefined;
      this.#deliver();
    } catch (error) {
      if (error === OUTDATED) this.#disband();
      else for (const subscriber of this.#subscribers) subscriber.fail(error);
    }
  }

  async #refresh(): Promise<void> {
    const { engine } = this.#hub;
    let version = engine.version;
    const read = (reading: Reading): State | Promise<State> => {
      if (this.#source.isOutdated?.()) throw OUTDATED;
      version = engine.version;
      this.#hub.watcher.watch(reading, this);
      return this.#source.read(reading, this.#state);
    };
    this.#committedAt = this.#staleSince;
    this.#staleSince = undefined;
    this.#isBusy = true;
    const { result, reading } = await settle(this.#hub, read, this.#closed, this.#source.viewer);
    this.#isBusy = false;
    this.#reading?.release();
    this.#reading = reading;
    this.#readAtVersion = version;
    this.#someLag ||= result !== this.#state;
    this.#state = result;
    this.#events = undefined;
    if (this.#closed.aborted) reading.release();
  }

  #deliver(): void {
    const now = performance.now();
    for (const subscriber of this.#newcomers) this.#catchUp(subscriber, now);
    this.#newcomers.clear();
    const isThrottled = now < this.#nextRoundAt;
    if (!isThrottled && this.#someLag) this.#runRound(now);
    this.deliveryMs = performance.now() - now;
    if (this.#someLag || this.#staleSince !== undefined) this.#scheduleRound();
  }

  #runRound(now: number): void {
    const { throttleMs } = this.#source;
    let firstDueAt = Infinity;
    for (const subscriber of this.#waiting) {
      if (subscriber.seen === this.#state) continue;
      if (now < subscriber.sentAt + throttleMs) {
        firstDueAt = Math.min(firstDueAt, subscriber.sentAt + throttleMs);
      } else if (this.#catchUp(subscriber, now)) {
        this.#waiting.delete(subscriber);
        this.#nextRoundAt = now + throttleMs;
      }
    }
    this.#someLag = firstDueAt < Infinity;
    if (this.#someLag) this.#nextRoundAt = Math.max(this.#nextRoundAt, firstDueAt);
  }

  /** Returns whether there was anything to send. */
  #catchUp(subscriber: Subscriber<State>, now: number): boolean {
    const before = subscriber.seen;
    const event = this.#events?.has(before)
      ? this.#events.get(before)
      : this.#source.eventBetween(before, this.#state!, before && this.#committedAt);
    if (this.#subscribers.size > 1) (this.#events ??= new Map()).set(before, event);
    subscriber.seen = this.#state;
    if (!event) return false;
    subscriber.sentAt = now;
    subscriber.send(event);
    return true;
  }

  #scheduleRound(): void {
    if (this.#timer || this.#closed.aborted) return;
    const delay = this.#nextRoundAt - performance.now();
    if (delay <= 0) {
      this.#hub.schedule(this);
      return;
    }
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      this.#scheduleRound();
    }, Math.ceil(delay));
  }

  /** All leave before any moves, so that none finds this feed again. */
  #disband(): void {
    const subscribers = [...this.#subscribers];
    if (subscribers.length > 0) this.#source.memory.resize(0);
    for (const subscriber of subscribers) this.leave(subscriber);
    for (const subscriber of subscribers) subscriber.move();
  }
}
