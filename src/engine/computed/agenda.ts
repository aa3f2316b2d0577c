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
  /** A binary heap, with the lowest rank first. */
  readonly #due: Due[] = [];

  get isEmpty(): boolean {
    return this.#due.length === 0;
  }

  add(task: Due): void {
    if (task.isDue) return;
    task.isDue = true;
    const due = this.#due;
    let at = due.length;
    for (; at > 0 && due[(at - 1) >> 1]!.rank > task.rank; at = (at - 1) >> 1) due[at] = due[(at - 1) >> 1]!;
    due[at] = task;
  }

  takeNext(): Due | undefined {
    const due = this.#due;
    if (due.length === 0) return undefined;
    const last = due.pop()!;
    const next = due.length > 0 ? due[0]! : last;
    let at = 0;
    for (let child = 1; child < due.length; at = child, child = 2 * at + 1) {
      if (child + 1 < due.length && due[child + 1]!.rank < due[child]!.rank) child++;
      if (due[child]!.rank > last.rank) break;
      due[at] = due[child]!;
    }
    if (due.length > 0) due[at] = last;
    next.isDue = false;
    return next;
  }
}
