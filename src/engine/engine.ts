import { changeView } from './commands/change-view.js';
import { checkLinksOf } from './commands/check-links-of.js';
import {
  type Affected,
  type Command,
  type Commit,
  type Inserted,
  type PutRows,
  type RowCommand,
  type ViewCommand,
  isViewCommand,
  rowsIn,
} from './commands/command.js';
import type { Attempt } from './commits/attempt.js';
import { Attempts, FEWEST_STAGED_ROWS } from './commits/attempts.js';
import { NO_SLOTS, findRows } from './commits/find-rows.js';
import { requireNotFollowed } from './commits/followed-tables.js';
import { isPlainPut, putPlainly, weightOf } from './commits/put-plainly.js';
import { spareIndexes } from './commits/spare-indexes.js';
import { isPlainTransact, transactPlainly } from './commits/transact-plainly.js';
import type { Written } from './commits/write-rows.js';
import { PrivateColumns } from './computed/private-columns.js';
import { DefinedTable } from './defined-table.js';
import { IndexCache } from './indexes/index-cache.js';
import type { Violation } from './rules/constraint.js';
import { type Steps, runNow } from './steps.js';
import { BLANK_VIEW } from './table.js';
import type { Columns, Row } from './values/json.js';
import { compareText } from './values/text.js';

/** Hears of each commit, with the tables that it may have changed. It must not throw. */
export type CommitListener = (tables: readonly string[]) => void;

const ROWS_BETWEEN_INDEX_CHECKS = 1024;
const MOST_PLAIN_WRITES = 256;
const MOST_VIOLATIONS = 1000;

/** The whole database. The same commands in the same order always give the same state. */
export class Engine {
  version = 0;
  readonly indexes: IndexCache = new IndexCache();
  readonly privateColumns: PrivateColumns = new PrivateColumns(this.indexes);
  readonly listeners = new Set<CommitListener>();
  readonly #tables = new Map<string, DefinedTable>();
  readonly #attempts = new Attempts(this);
  #rowsSinceIndexCheck = 0;

  get tables(): ReadonlyMap<string, DefinedTable> {
    return this.#tables;
  }

  get tableNames(): string[] {
    return [...this.#tables.keys()].toSorted(compareText);
  }

  row(table: string, rowId: string): Row | null {
    const store = this.#tables.get(table)?.store;
    const slot = store?.slotOf(rowId) ?? -1;
    return slot < 0 ? null : store!.rowAt(slot);
  }

  /** All or nothing: a refusal throws a `RowcastError` and leaves even `version` as it was. */
  apply(command: Command): Commit {
    if (command.type === 'putRows') {
      const table = this.#tables.get(command.table);
      if (isPlainPut(command, table)) return this.#putPlainly(command, table);
    }
    if (isViewCommand(command)) return this.#changeView(command);
    if (command.type === 'transact' && isPlainTransact(command, this.#tables)) {
      this.#noteWrites(command.writes.length);
      return this.#publish(this.version + 1, transactPlainly(command, this.#tables));
    }
    const matched = 'where' in command ? runNow(findRows(this, command)) : NO_SLOTS;
    return this.#conclude(this.#attempts.now(command, matched, 1), command);
  }

  /** The commonest write, with no command around it. Undefined, and nothing is done, unless the table is a plain one. */
  putRow(name: string, rowId: string, columns: Columns): Commit | undefined {
    const table = this.#tables.get(name);
    if (!table || table.family || table.following || table.isBlank) return undefined;
    this.#noteWrites(1);
    table.store.put(rowId, columns);
    table.store.columns.settleOrder();
    return this.#publish(this.version + 1, [name]);
  }

  /** As `apply`, but long work is done on copies of the tables, so that reads go on meanwhile. */
  *applyInSteps(command: Command): Steps<Commit> {
    if (isViewCommand(command)) return this.apply(command);
    if (command.type === 'putRows') {
      const table = this.#tables.get(command.table);
      const isShort = weightOf(command) < FEWEST_STAGED_ROWS && isPlainPut(command, table);
      if (isShort || (command.onlyIfNew && table?.isBlank === false)) return this.apply(command);
    }
    const isShortTransact = command.type === 'transact' && command.writes.length <= MOST_PLAIN_WRITES;
    if (isShortTransact && isPlainTransact(command, this.#tables)) return this.apply(command);
    const { version } = this;
    const attempt = yield* this.#attempt(command, 1);
    if (this.version === version) return this.#conclude(attempt, command);
    // An application that shares this engine has written at a pause, and the attempt lacks that.
    this.#attempts.giveUp(attempt);
    return this.apply(command);
  }

  /** The first thousand constraints that the writes would break. Other refusals are thrown, and nothing is written. */
  validate(command: Command & RowCommand): Violation[] {
    return this.#attempts.giveUp(this.#attempts.now(command, NO_SLOTS, MOST_VIOLATIONS));
  }

  *validateInSteps(command: Command & RowCommand): Steps<Violation[]> {
    return this.#attempts.giveUp(yield* this.#attempt(command, MOST_VIOLATIONS));
  }

  /** Replaces everything at once, as when a snapshot is loaded. */
  replace(version: number, tables: ReadonlyMap<string, DefinedTable>): void {
    const names = new Set([...this.#tables.keys(), ...tables.keys()]);
    for (const name of names) this.#setTable(name, tables.get(name));
    this.#publish(version, [...names]);
  }

  *#attempt(command: Exclude<Command, ViewCommand>, mostViolations: number): Steps<Attempt> {
    const matched = 'where' in command ? yield* findRows(this, command) : NO_SLOTS;
    return yield* this.#attempts.inSteps(command, matched, mostViolations);
  }

  #conclude(attempt: Attempt, command: Command): Commit {
    if (attempt.violations.length > 0) this.#attempts.giveUp(attempt);
    attempt.requireNoViolation();
    attempt.close(true);
    for (const [name, table] of attempt.draft.own) this.#setTable(name, table);
    for (const finish of attempt.draft.onInstall) finish();
    this.#noteWrites(attempt.written.count ?? rowsIn(command));
    return outcomeOf(this.#publish(this.version + 1, attempt.tables), command, attempt.written);
  }

  #publish(version: number, tables: readonly string[]): Commit {
    if (!this.privateColumns.agenda.isEmpty) this.privateColumns.catchUp();
    this.version = version;
    for (const listener of this.listeners) listener(tables);
    return { version };
  }

  #setTable(name: string, table: DefinedTable | undefined): void {
    const old = this.#tables.get(name);
    if (old) this.indexes.dropChildren(old);
    if (table) this.#tables.set(name, table);
    else this.#tables.delete(name);
  }

  #writableTable(name: string): DefinedTable {
    let table = this.#tables.get(name);
    if (!table) this.#tables.set(name, (table = new DefinedTable(name)));
    return table;
  }

  #putPlainly(command: PutRows, table: DefinedTable | undefined): Commit {
    requireNotFollowed(table);
    const isSkipped = command.onlyIfNew && table?.isBlank === false;
    let rowIds: string[] | undefined;
    if (!isSkipped) {
      spareIndexes(this.indexes, table, command.rows.length);
      this.#noteWrites(command.rows.length);
      rowIds = putPlainly(table ?? this.#writableTable(command.table), command);
    }
    const commit = this.#publish(this.version + 1, [command.table]);
    return command.reportsIds ? outcomeOf(commit, command, { rowIds }) : commit;
  }

  #changeView(command: ViewCommand): Commit {
    if (command.type === 'dropView') {
      this.#tables.get(command.table)?.views.delete(command.view);
    } else {
      if (command.type === 'setFilter' && command.where)
        checkLinksOf(command.where, this.#tables.get(command.table), command.table);
      const { views } = this.#writableTable(command.table);
      views.set(command.view, changeView(views.get(command.view) ?? BLANK_VIEW, command));
    }
    return this.#publish(this.version + 1, [command.table]);
  }

  #noteWrites(count: number): void {
    this.#rowsSinceIndexCheck += count;
    if (this.#rowsSinceIndexCheck < ROWS_BETWEEN_INDEX_CHECKS) return;
    this.#rowsSinceIndexCheck = 0;
    this.indexes.dropOutworn();
  }
}

function outcomeOf(commit: Commit, command: Command, { rowIds, count }: Written): Commit | Inserted | Affected {
  if (command.type === 'putRows') return command.reportsIds ? { ...commit, rowIds: rowIds ?? [] } : commit;
  return count === undefined ? commit : { ...commit, count };
}
