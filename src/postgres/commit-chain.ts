import type { Follow } from '../engine/commands/follow.js';
import { type Deferred, deferred } from './deferred.js';
import { isOverLimit } from './errors.js';

interface Link {
  readonly command: Follow;
  readonly outcome: Deferred;
  /** Set once a try has failed. */
  failure?: Error;
}

/**
 * Sends commands that each carry on from the one before, without waiting, so that many share a flush.
 * Commits under way also share the free memory, so one that is refused for a limit gets a second try alone.
 * After any other failure, all the rest fail too.
 */
export class CommitChain {
  readonly #commit: (command: Follow) => Promise<unknown>;
  /** In order. Each leaves when it stands. */
  readonly #sent = new Set<Link>();
  #unsent: Link[] = [];
  #underWay = 0;
  /** How many may be under way. After a second try it grows again from 1. */
  #window = Infinity;
  #isDraining = false;
  #failure: Error | undefined;

  constructor(commit: (command: Follow) => Promise<unknown>) {
    this.#commit = commit;
  }

  add(command: Follow): Promise<void> {
    if (this.#failure) return Promise.reject(this.#failure);
    const outcome = deferred();
    this.#unsent.push({ command, outcome });
    this.#sendMore();
    return outcome.promise;
  }

  #sendMore(): void {
    while (!this.#isDraining && this.#underWay < this.#window && this.#unsent.length > 0)
      void this.#send(this.#unsent.shift()!);
  }

  async #send(link: Link): Promise<void> {
    this.#sent.add(link);
    this.#underWay++;
    try {
      // The service stamps the object that it is given.
      await this.#commit({ ...link.command });
      this.#sent.delete(link);
      this.#window++;
      link.outcome.resolve();
    } catch (error) {
      link.failure = error as Error;
      this.#isDraining = true;
    }
    if (--this.#underWay === 0 && this.#isDraining) this.#recover();
    this.#sendMore();
  }

  /** Only the first failure tells anything, since those after it were stale. */
  #recover(): void {
    const failed = [...this.#sent];
    const failure = failed[0]!.failure!;
    this.#sent.clear();
    this.#unsent = [...failed, ...this.#unsent];
    if (isOverLimit(failure) && this.#window > 1) {
      this.#window = 1;
      this.#isDraining = false;
      return;
    }
    this.#failure = failure;
    for (const { outcome } of this.#unsent.splice(0)) outcome.reject(failure);
  }
}
