import { badInput } from '../engine/errors.js';
import { CommandBuilder } from '../engine/commands/command-builder.js';
import { Engine } from '../engine/engine.js';
import { defaultEngineLimits } from '../engine/limits.js';
import { Reading, readNow } from '../engine/read/reading.js';

/** What a database's handles share: the engine, and the reading of the listener that is running. */
export class Connection {
  readonly engine: Engine = new Engine();
  readonly commands: CommandBuilder = new CommandBuilder(defaultEngineLimits);
  #followed: Reading | undefined;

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

    const run = (): void => {
      // A listener that writes hears of its own write after it returns, so events stay in order.
      if (isRunning) return;
      isRunning = true;
      try {
        while (this.engine.listeners.has(onCommit) && (reading?.isStale ?? true)) {
          const previous = reading;
          reading = new Reading(this.engine);
          report(this.#readWithin(reading, previous, read));
        }
      } finally {
        isRunning = false;
      }
    };
    const onCommit = (): void => {
      try {
        run();
      } catch (error) {
        // The write has happened, and other listeners must hear of it, so the writer is not told.
        queueMicrotask(() => {
          throw error;
        });
      }
    };
    const stop = (): void => {
      this.engine.listeners.delete(onCommit);
      reading?.release();
    };

    this.engine.listeners.add(onCommit);
    try {
      run();
    } catch (error) {
      stop();
      throw error;
    }
    return stop;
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
