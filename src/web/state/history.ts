import { codeOf, messageOf } from '../api/request-error.js';
import { type Step, transact } from '../api/row-writes.js';
import type { Server } from '../api/server.js';

export type Direction = 'undo' | 'redo';

const MOST_STEPS = 100;

/** This page's writes to one table. They run one after another, so that an undo never overtakes its edit. */
export class History {
  readonly #steps: Record<Direction, Step[]> = { undo: [], redo: [] };
  readonly #server: Server;
  readonly #table: string;
  readonly #onChange: () => void;
  #last: Promise<unknown> = Promise.resolve();

  constructor(server: Server, table: string, onChange: () => void) {
    this.#server = server;
    this.#table = table;
    this.#onChange = onChange;
  }

  can(direction: Direction): boolean {
    return this.#steps[direction].length > 0;
  }

  run(step: Step): Promise<void> {
    return this.#queue(async () => {
      await transact(this.#server, this.#table, step.forward);
      this.record(step);
    });
  }

  /** For a step that was made in some other way. */
  record(step: Step): void {
    this.#steps.undo = [...this.#steps.undo.slice(1 - MOST_STEPS), step];
    this.#steps.redo = [];
    this.#onChange();
  }

  /** Resolves to a sentence on what was done. */
  go(direction: Direction): Promise<string> {
    return this.#queue(async () => {
      const isUndo = direction === 'undo';
      const step = this.#steps[direction].at(-1);
      if (!step) return `There is nothing to ${direction}.`;
      try {
        await transact(this.#server, this.#table, isUndo ? step.backward : step.forward);
      } catch (error) {
        if (codeOf(error) === 'UNAVAILABLE') throw error;
        // It would otherwise block the steps before it for ever.
        this.#steps[direction].pop();
        const reason = codeOf(error) === 'CONFLICT' ? 'The rows have changed since.' : messageOf(error);
        return `Cannot ${direction} ${step.name}. ${reason}`;
      }
      this.#steps[isUndo ? 'redo' : 'undo'].push(this.#steps[direction].pop()!);
      return `${isUndo ? 'Undid' : 'Redid'} ${step.name}.`;
    }).finally(this.#onChange);
  }

  #queue<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#last.then(work);
    this.#last = result.catch(() => undefined);
    return result;
  }
}
