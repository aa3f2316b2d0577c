import { type Command, type RowCommand, type ViewCommand, rowsIn } from '../commands/command.js';
import type { Follow } from '../commands/follow.js';
import { MOST_WORK_IN_ONE_GO, TOO_LONG } from '../computed/meter.js';
import type { PrivateColumns } from '../computed/private-columns.js';
import type { DefinedTable } from '../defined-table.js';
import type { IndexCache } from '../indexes/index-cache.js';
import type { Violation } from '../rules/constraint.js';
import { type Steps, runNow } from '../steps.js';
import { Attempt } from './attempt.js';
import { Draft } from './draft.js';
import { weightOf } from './put-plainly.js';
import { spareIndexes } from './spare-indexes.js';

/** With fewer rows than this, a commit is tried on the live tables first. */
export const FEWEST_STAGED_ROWS = 20_000;

type TableCommand = Exclude<Command, ViewCommand>;
type Writing = Command & (RowCommand | Follow);

/** The database that commits are tried on. */
interface Live {
  readonly version: number;
  readonly tables: ReadonlyMap<string, DefinedTable>;
  readonly indexes: IndexCache;
  readonly privateColumns: PrivateColumns;
}

/** Makes each attempt on the live tables or on copies, as its size asks. `matched` is what `findRows` gave for the command. */
export class Attempts {
  readonly #live: Live;

  constructor(live: Live) {
    this.#live = live;
  }

  now(command: TableCommand, matched: Int32Array, mostViolations: number): Attempt {
    if (writesRows(command)) return this.#inPlace(command, matched, mostViolations, Infinity);
    return runNow(this.#aside(command, matched, mostViolations));
  }

  /** An attempt that was made in place comes back with no pause after its first write. */
  *inSteps(command: TableCommand, matched: Int32Array, mostViolations: number): Steps<Attempt> {
    try {
      if (
        writesRows(command) &&
        (command.type === 'putRows' ? weightOf(command) : rowsIn(command)) < FEWEST_STAGED_ROWS
      )
        return this.#inPlace(command, matched, mostViolations, MOST_WORK_IN_ONE_GO);
    } catch (error) {
      if (error !== TOO_LONG) throw error;
    }
    return yield* this.#aside(command, matched, mostViolations);
  }

  giveUp(attempt: Attempt): Violation[] {
    attempt.close(false);
    this.#live.privateColumns.catchUp();
    return attempt.violations;
  }

  #inPlace(command: Writing, matched: Int32Array, mostViolations: number, maxWork: number): Attempt {
    const { tables, indexes } = this.#live;
    const attempt = this.#begin(command, maxWork);
    try {
      if (command.type === 'putRows') spareIndexes(indexes, tables.get(command.table), command.rows.length);
      runNow(this.#write(attempt, command, matched, mostViolations));
      return attempt;
    } catch (error) {
      this.giveUp(attempt);
      throw error;
    }
  }

  *#aside(command: TableCommand, matched: Int32Array, mostViolations: number): Steps<Attempt> {
    const attempt = this.#begin(command, Infinity);
    try {
      if (command.type === 'restore') {
        yield* attempt.restore(command);
      } else if (writesRows(command)) {
        yield* attempt.copyTables();
        yield* this.#write(attempt, command, matched, mostViolations);
      } else {
        yield* attempt.redefine(command);
      }
      return attempt;
    } catch (error) {
      this.giveUp(attempt);
      throw error;
    }
  }

  #begin(command: TableCommand, maxWork: number): Attempt {
    const { tables, indexes, version } = this.#live;
    const attempt = new Attempt(new Draft(tables, indexes), command, version + 1, maxWork);
    if (command.type !== 'follow' && command.type !== 'define' && command.type !== 'restore') attempt.requireOwnRows();
    return attempt;
  }

  #write(attempt: Attempt, command: Writing, matched: Int32Array, mostViolations: number): Steps {
    if (command.type === 'follow') return attempt.follow(command, this.#live.tables);
    return attempt.writeRows(command, matched, mostViolations);
  }
}

function writesRows(command: TableCommand): command is Writing {
  return command.type !== 'define' && command.type !== 'restore' && command.type !== 'dropTable';
}
