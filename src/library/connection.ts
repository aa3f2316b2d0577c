import type { Command, Commit } from '../engine/commands/command.js';
import { badInput } from '../engine/errors.js';
import { CommandBuilder } from '../engine/commands/command-builder.js';
import { Engine } from '../engine/engine.js';
import { defaultEngineLimits } from '../engine/limits.js';
import { Reading, readNow } from '../engine/read/reading.js';
import { ReadingWatcher } from '../engine/read/reading-watcher.js';
import { ExpiryKeeper } from '../scheduling/expiry-keeper.js';

interface Follower {
  /** Followers hear of a commit in the order in which they began. */
  readonly rank: number;
  run(): void;
}

/** What a database's handles share: the engine, and the reading of the listener that is running. */
export class Connection {
  readonly engine: Engine = new Engine();
  readonly commands: CommandBuilder = new CommandBuilder(defaultEngineLimits);
  readonly #watcher = new ReadingWatcher<Follower>(this.engine, (followers) => this.#runAll(followers));
  /** The followers that have yet to hear of a commit, the next one last. */
  #due: Follower[] = [];
  #followerCount = 0;
  #expiry: ExpiryKeeper | undefined;
  #followed: Reading | undefined;

  /** Applies a command now. The clock is read, and a timer runs, only where something may use them. */
  commit(command: Command): Commit {
    const needsNoClock = command.type === 'putRows' && !this.engine.tables.get(command.table)?.family;
    if (!needsNoClock) command.stamp = { at: Date.now() };
    if (command.type === 'define' && command.definitions.some(({ keep }) => keep?.seconds !== undefined))
      (this.#expiry ??= new ExpiryKeeper(this.engine, (expire) => this.commit(expire))).start();
    return this.engine.apply(command);
  }

  read<Result>(read: (reading: Reading) => Result): Result {
    return this.#followed ? read(this.#followed) : readNow(this.engine, read);
  }

  /** For reads that no index tracks: a listener that makes one runs again at every commit. */
  readUntracked(): Engine {
    if (this.#followed) this.#followed.showsVersion = true;
    return this.engine;
  }

  /**
   * Calls `read` and then `report`, now and after each commit that may change what was read.
   * Returns the function that stops it.
   */
  follow<State>(read: () => State, report: (state: State) => void): () => void {
    let reading: Reading | undefined;
    let isRunning = false;
    let isStopped = false;

    const run = (): void => {
      // A listener that writes hears of its own write after it returns, so events stay in order.
      if (isRunning) return;
      isRunning = true;
      try {
        while (!isStopped && (reading?.isStale ?? true)) {
          const previous = reading;
          const { version } = this.engine;
          reading = new Reading(this.engine);
          this.#watcher.watch(reading, follower);
          report(this.#readWithin(reading, previous, read));
          // `validate` wakes readings but changes nothing, so they wait for the next commit.
          if (this.engine.version === version) break;
        }
      } finally {
        isRunning = false;
      }
    };
    const follower = { rank: this.#followerCount++, run };
    const stop = (): void => {
      isStopped = true;
      reading?.release();
    };

    try {
      run();
    } catch (error) {
      stop();
      throw error;
    }
    return stop;
  }

  /** A listener's own write comes back here, and then serves those that the outer write has yet to. */
  #runAll(followers: readonly Follower[]): void {
    if (followers.length > 0) this.#due = this.#due.concat(followers).toSorted((a, b) => b.rank - a.rank);
    for (let follower = this.#due.pop(); follower; follower = this.#due.pop()) {
      try {
        follower.run();
      } catch (error) {
        // The write has happened, and other listeners must hear of it, so the writer is not told.
        queueMicrotask(() => {
          throw error;
        });
      }
    }
  }

  #readWithin<State>(reading: Reading, previous: Reading | undefined, read: () => State): State {
    const outer = this.#followed;
    this.#followed = reading;
    try {
      return read();
    } finally {
      this.#followed = outer;
      previous?.release();
    }
  }
}

export function checkFunction(value: unknown, name: string): void {
  if (typeof value !== 'function') throw badInput(`${name} must be a function.`);
}
