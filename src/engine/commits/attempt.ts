import {
  type Command,
  type Define,
  type Restore,
  type RowCommand,
  type Stamp,
  tablesChangedBy,
} from '../commands/command.js';
import type { Follow } from '../commands/follow.js';
import { Meter } from '../computed/meter.js';
import type { DefinedTable } from '../defined-table.js';
import { requireFollowable } from '../definitions/require-followable.js';
import { RowcastError, nameRow, quote } from '../errors.js';
import type { Violation } from '../rules/constraint.js';
import { HEAVY_SLICE, type Steps } from '../steps.js';
import type { Draft } from './draft.js';
import { advance, requireNotFollowed } from './followed-tables.js';
import { isPlainPut, putPlainlyInSteps } from './put-plainly.js';
import { redefine } from './redefine.js';
import { SourceWriter } from './source-writer.js';
import { TableLoader } from './table-loader.js';
import { Transaction } from './transaction.js';
import { refusalFor } from './violations.js';
import { type Written, writeRows } from './write-rows.js';

const NO_STAMP: Stamp = {};

/** One try at a commit, which the engine then installs or gives up. */
export class Attempt {
  readonly draft: Draft;
  /** Every table that may have changed. */
  tables: string[];
  written: Written = {};
  violations: Violation[] = [];
  readonly #command: Command;
  readonly #version: number;
  readonly #transaction: Transaction;

  /** `version` is the one that the commit would have. Past `maxWorkInOneGo`, it throws `TOO_LONG`. */
  constructor(draft: Draft, command: Command, version: number, maxWorkInOneGo: number = Infinity) {
    const stamp = command.stamp ?? NO_STAMP;
    // Commits of the first stored format have no stamp, and no bound refused them. Postgres's cannot be made smaller.
    const isWorkBounded = command.stamp !== undefined && command.type !== 'follow';
    const meter = new Meter(stamp.room, maxWorkInOneGo, isWorkBounded ? undefined : Infinity);
    this.draft = draft;
    this.tables = tablesChangedBy(command);
    this.#command = command;
    this.#version = version;
    this.#transaction = new Transaction(draft, stamp, meter);
  }

  /** Goes on with copies of all the tables that the command may change, so that readers see none of its writes. */
  *copyTables(): Steps {
    const { draft } = this;
    const plans = new Set(this.tables.flatMap((name) => draft.get(name)?.family?.plan ?? []));
    yield* draft.copy([...new Set([...this.tables, ...[...plans].flatMap((plan) => [...plan.tables.keys()])])]);
    for (const plan of plans) yield* draft.bind(plan, Meter.unbounded());
  }

  /** Notes the first `most` violations, and throws any other refusal. */
  *writeRows(command: RowCommand, matched: Int32Array, most: number): Steps {
    const name = this.tables[0]!;
    if (isPlainPut(command, this.draft.get(name)) && this.draft.own.get(name) === this.draft.get(name)) {
      const isSkipped = command.onlyIfNew && this.draft.get(name)?.isBlank === false;
      this.written = { rowIds: isSkipped ? [] : yield* putPlainlyInSteps(this.draft.open(name), command) };
      return;
    }
    this.written = yield* writeRows(this.#transaction, command, matched);
    this.violations = yield* this.#transaction.finish(this.#version, most);
  }

  *follow(command: Follow, live: ReadonlyMap<string, DefinedTable>): Steps {
    advance(this.draft, live, command);
    yield* new SourceWriter(this.#transaction).write(command.changes);
    yield* this.#transaction.finish(this.#version, 0);
  }

  /** Throws if a client's command would write the rows of a followed table, or drop one. */
  requireOwnRows(): void {
    for (const name of this.tables) {
      const table = this.draft.get(name);
      if (table?.following) this.#transaction.caller.requireTable(name);
      requireNotFollowed(table);
    }
  }

  *redefine(command: Define | { type: 'dropTable'; table: string }): Steps {
    const [changes, dropped] = command.type === 'define' ? [command.definitions, undefined] : [[], command.table];
    const meter = dropped === undefined ? this.#transaction.meter : Meter.unbounded();
    const { changed, rebuilt } = yield* redefine(this.draft, changes, dropped, meter);
    this.tables.push(...changed);
    if (dropped !== undefined) return;
    for (const plan of new Set(rebuilt.flatMap((name) => this.draft.get(name)!.family?.plan ?? [])))
      requireFollowable(plan, (name) => this.draft.get(name)?.following?.keys);
    yield* this.#holdToRules(rebuilt);
  }

  *restore({ parts }: Restore): Steps {
    const taken = this.tables.find((name) => this.draft.get(name));
    if (taken !== undefined)
      throw new RowcastError(
        'CONFLICT',
        `Table ${quote(taken)} exists. Drop it first, or restore into an empty database.`,
      );
    const loader = new TableLoader();
    let rowCount = 0;
    for (const part of parts) {
      if (part.type !== 'rows') loader.add(part);
      for (const { rowId, columns } of part.type === 'rows' ? part.rows : []) {
        loader.rowsOf(part.table).put(rowId, columns);
        if (++rowCount % (HEAVY_SLICE / 2) === 0) yield;
      }
    }
    yield* loader.bind(this.draft, this.#transaction.meter);
    yield* this.#holdToRules(this.tables);
  }

  /** Throws the first violation, if there is one. */
  requireNoViolation(): void {
    const [violation] = this.violations;
    if (!violation) return;
    const command = this.#command;
    const isBatch = command.type === 'putRows' && (command.rows.length > 1 || command.columnOrder !== undefined);
    const isAmongRows = isBatch && command.table === violation.table;
    throw refusalFor(violation, isAmongRows ? this.written.rowIds?.lastIndexOf(violation.rowId) : undefined);
  }

  /** Must be called. Unless the commit stands, it leaves the live tables as they were. */
  close(stands: boolean): void {
    this.#transaction.close(stands);
    if (!stands) this.draft.discard();
    else if (this.#transaction.hasFamilies)
      this.tables = [...new Set([...this.tables, ...this.#transaction.familyTables])];
  }

  *#holdToRules(tables: readonly string[]): Steps {
    for (const table of tables) this.#transaction.open(table);
    this.violations = (yield* this.#transaction.finish(this.#version, 1, true)).map((violation) => {
      const row = nameRow(violation.table, violation.rowId);
      const { message, constraint } = violation;
      return message.startsWith(row)
        ? violation
        : { ...violation, message: `${row} fails the check ${quote(constraint)}: ${message}` };
    });
  }
}
