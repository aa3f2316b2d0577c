import { type ExecutionResult, locatedError } from 'graphql';

/** A result, or the promise of one where a plugin has made resolvers asynchronous. */
export type FeedEvent = ExecutionResult | Promise<ExecutionResult>;

interface SubscriberHost<State> {
  join(subscriber: Subscriber<State>): void;
  /** The subscriber can take another event. */
  wait(subscriber: Subscriber<State>): void;
  leave(subscriber: Subscriber<State>): void;
}

const DONE: IteratorReturnResult<undefined> = { done: true, value: undefined };

/**
 * One client's place in a feed. It has no queue: it remembers the state that it last saw, and is
 * told the difference when it asks again. It is no generator, since one that is parked on an
 * `await` does not run its `finally` when the client leaves.
 */
export class Subscriber<State> implements AsyncIterableIterator<ExecutionResult> {
  seen: State | undefined = undefined;
  /** By `performance.now()`. */
  sentAt: number = -Infinity;
  readonly #findHost: () => SubscriberHost<State>;
  #host: SubscriberHost<State> | undefined;
  readonly #signal: AbortSignal;
  readonly #onAbort = (): void => this.end();
  #resolve: ((result: IteratorResult<ExecutionResult> | Promise<IteratorResult<ExecutionResult>>) => void) | undefined;
  #hasEnded = false;
  #lastWord: ExecutionResult | undefined;

  constructor(findHost: () => SubscriberHost<State>, signal: AbortSignal) {
    this.#findHost = findHost;
    this.#host = findHost();
    this.#host.join(this);
    this.#signal = signal;
    signal.addEventListener('abort', this.#onAbort);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<ExecutionResult>> {
    if (this.#hasEnded) {
      const value = this.#lastWord;
      this.#lastWord = undefined;
      return Promise.resolve(value ? { value, done: false } : DONE);
    }
    return new Promise((resolve) => {
      this.#resolve = resolve;
      this.#host!.wait(this);
    });
  }

  return(): Promise<IteratorResult<ExecutionResult>> {
    this.end();
    return Promise.resolve(DONE);
  }

  send(event: FeedEvent): void {
    this.#resolve?.(
      event instanceof Promise ? event.then((value) => ({ value, done: false })) : { value: event, done: false },
    );
    this.#resolve = undefined;
  }

  /** Its feed has let it go, so it starts afresh in the one that suits it now. */
  move(): void {
    this.seen = this.#host = undefined;
    try {
      this.#host = this.#findHost();
    } catch (error) {
      this.fail(error);
      return;
    }
    this.#host.join(this);
    if (this.#resolve) this.#host.wait(this);
  }

  /** Ends with one last event that says why, which a subscriber that is busy gets when it next asks. */
  fail(error: unknown): void {
    const event = { errors: [locatedError(error, undefined)] };
    if (this.#resolve) this.send(event);
    else this.#lastWord = event;
    this.end();
  }

  end(): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    this.#signal.removeEventListener('abort', this.#onAbort);
    this.#resolve?.(DONE);
    this.#host?.leave(this);
  }
}
