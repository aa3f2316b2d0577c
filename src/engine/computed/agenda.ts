import type { Steps } from '../steps.js';
import type { Meter } from './meter.js';

/** Something that catches up with writes when asked. */
export interface Task {
  /** Above that of every task whose results it reads. */
  readonly rank: number;
  isDue: boolean;
  /** Undefined where the work was short, and is done. */
  catchUp(meter: Meter): Steps | undefined;
}

/** The computed columns that have stale cells. They are worked through in order, so each is visited once. */
export class Agenda<Due extends Task = Task> {
  readonly #due: Due[] = [];
  #isSorted = true;

  get isEmpty(): boolean {
    return this.#due.length === 0;
  }

  add(task: Due): void {
    if (task.isDue) return;
    task.isDue = true;
    this.#isSorted &&= this.#due.length === 0 || task.rank < this.#due.at(-1)!.rank;
    this.#due.push(task);
  }

  takeNext(): Due | undefined {
    if (!this.#isSorted) this.#due.sort((a, b) => b.rank - a.rank);
    this.#isSorted = true;
    const task = this.#due.pop();
    if (task) task.isDue = false;
    return task;
  }
}
