import { isGiven } from '../engine/arguments.js';
import type { GroupReader, ReadGroup } from '../engine/read/group-reader.js';
import { type ViewQuery, type Window, checkWindow, refineQuery, sizeOf, wholeView } from '../engine/read/view-query.js';
import { EVERY_ROW } from '../engine/read/view-reader.js';
import { checkGroupQuery } from '../engine/totals/group-query.js';
import type { Row } from '../engine/values/json.js';
import { may, requireRead } from '../service/rights.js';
import { LazyList } from './execution/lazy-list.js';
import { copiedBytesOf } from './json/bytes-of.js';
import type { TableParent } from './parents.js';
import type { Scope } from './scope.js';

// The reads that take more than a line. The pass counts what they return.

export function readTables({ engine, rights }: Scope): TableParent[] {
  const names = engine.tableNames.filter((name) => may(rights, 'canRead', name));
  return names.map((name) => ({ name, count: engine.tables.get(name)!.store.count }));
}

export function readViews({ engine }: Scope, table: string): ViewQuery[] {
  return (engine.tables.get(table)?.viewNames ?? []).map((view) => wholeView({ table, view }));
}

export function readRow(scope: Scope, table: string, rowId: string): Row | null {
  requireRead(scope.rights, table);
  const row = scope.engine.row(table, rowId);
  return row && counted(scope, row);
}

export function readRows(scope: Scope, query: ViewQuery, args: Window): LazyList<Row> {
  const view = scope.view(query);
  const window = checkWindow(args);
  const slots = view.slots(window);
  return new LazyList(
    slots.length,
    (at) => counted(scope, view.store!.rowAt(slots[at]!)),
    () => {
      const snapshot = scope.hold(view.snapshot(window));
      return (at) => snapshot.rows(at, at + 1)[0]!;
    },
  );
}

export function readLines(scope: Scope, query: ViewQuery): LazyList<string> {
  const view = scope.view(query);
  const slots = view.slots(EVERY_ROW);
  return new LazyList(
    slots.length,
    (at) => {
      const line = view.store!.lineAt(slots[at]!);
      scope.budget.spendWork(line.length);
      return line;
    },
    () => {
      const snapshot = scope.hold(view.snapshot(EVERY_ROW));
      return (at) => snapshot.lines(at, at + 1)[0]!;
    },
  );
}

export function readGroups(scope: Scope, query: ViewQuery, args: Window & { by: unknown }): ReadGroup[] {
  const window = checkWindow(args);
  const groups = groupsOf(scope, query, args);
  scope.budget.spendGroups(sizeOf(window, groups.count), 'groups');
  return groups.list(window);
}

export function groupsOf(scope: Scope, query: ViewQuery, args: { by: unknown }): GroupReader {
  return scope.view(query).groups(checkGroupQuery(args, scope.limits));
}

export function narrowed(scope: Scope, query: ViewQuery, where: unknown): ViewQuery {
  return isGiven(where) ? refineQuery(query, { where }, scope.limits) : query;
}

/** A whole row is read, however little of it is asked for. */
function counted(scope: Scope, row: Row): Row {
  scope.budget.spendWork(copiedBytesOf(row));
  return row;
}
