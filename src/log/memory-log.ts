import type { Command, Commit } from '../engine/commands/command.js';
import type { Engine } from '../engine/engine.js';
import type { Log } from './log.js';
import { runInTurns } from '../scheduling/turns.js';

/** Applies commands in the order of their arrival, and stores nothing. */
export class MemoryLog implements Log {
  readonly loaded: Promise<void> = Promise.resolve();
  readonly isReady = true;
  readonly #engine: Engine;
  #last: Promise<unknown> = Promise.resolve();

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  commit(command: Command): Promise<Commit> {
    const applied = this.#last.then(() => runInTurns(this.#engine.applyInSteps(command)));
    this.#last = applied.catch(() => undefined);
    return applied;
  }

  async close(): Promise<void> {
    await this.#last;
  }
}
