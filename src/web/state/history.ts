import type { Columns } from '../../client/index.js';
import { readStoredRows } from '../api/reads.js';
import { RequestError, codeOf, messageOf } from '../api/request-error.js';
import { type RowWrite, type Step, transact } from '../api/row-writes.js';
import type { Server } from '../api/server.js';

export type Direction = 'undo' | 'redo';

const MOST_STEPS = 100;

interface DoneStep extends Step {
  /** The rows that it last inserted, by id, as they were stored: with their defaults. */
  readonly inserted: ReadonlyMap<string, Columns>;
}

/** This page's writes to one table. They run one after another, so that an undo never overtakes its edit. */
export class History {
  readonly #steps: Record<Direction, DoneStep[]> = { undo: [], redo: [] };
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
      await this.#remember(step);
    });
  }

  /** For a step that was made in some other way. */
  record(step: Step): Promise<void> {
    return this.#queue(() => this.#remember(step));
  }

  /** Resolves to a sentence on what was done. */
  go(direction: Direction): Promise<string> {
    return this.#queue(async () => {
      const isUndo = direction === 'undo';
      const step = this.#steps[direction].at(-1);
      if (!step) return `There is nothing to ${direction}.`;
      const writes = isUndo ? step.backward : step.forward;
      try {
        await this.#refuseIfChanged(step.inserted);
        await transact(this.#server, this.#table, writes);
      } catch (error) {
        if (codeOf(error) === 'UNAVAILABLE') throw error;
        // It would otherwise block the steps before it for ever.
        this.#steps[direction].pop();
        const reason = codeOf(error) === 'CONFLICT' ? 'The rows have changed since.' : messageOf(error);
        return `Cannot ${direction} ${step.name}. ${reason}`;
      }
      this.#steps[direction].pop();
      this.#steps[isUndo ? 'redo' : 'undo'].push({ ...step, inserted: await this.#insertedBy(writes) });
      return `${isUndo ? 'Undid' : 'Redid'} ${step.name}.`;
    }).finally(this.#onChange);
  }

  async #remember(step: Step): Promise<void> {
    const inserted = await this.#insertedBy(step.forward);
    this.#steps.undo = [...this.#steps.undo.slice(1 - MOST_STEPS), { ...step, inserted }];
    this.#steps.redo = [];
    this.#onChange();
  }

  async #insertedBy(writes: readonly RowWrite[]): Promise<Map<string, Columns>> {
    const written = new Map(writes.flatMap(({ rowId, columns }) => (columns ? [[rowId, columns] as const] : [])));
    // The write has been made, so a failure to read it back must not look like a refusal.
    const stored = await readStoredRows(this.#server, this.#table, [...written.keys()]).catch(() => []);
    for (const { rowId, columns } of stored) written.set(rowId, columns);
    return written;
  }

  /** These rows are about to be deleted. A write's condition cannot notice a cell that a row has gained. */
  async #refuseIfChanged(inserted: DoneStep['inserted']): Promise<void> {
    const rows = await readStoredRows(this.#server, this.#table, [...inserted.keys()]);
    if (rows.some(({ rowId, columns }) => cellsText(columns) !== cellsText(inserted.get(rowId)!))) {
      throw new RequestError('CONFLICT', 'The rows have changed since.');
    }
  }

  #queue<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#last.then(work);
    this.#last = result.catch(() => undefined);
    return result;
  }
}

function cellsText(columns: Columns): string {
  return JSON.stringify(Object.entries(columns).toSorted(([a], [b]) => (a < b ? -1 : 1)));
}
