import { checkList, isGiven } from '../engine/arguments.js';
import type { PlacedColumn } from '../engine/defined-table.js';
import { checkOperand } from '../engine/filter/filter.js';
import type { GroupReader, ReadGroup } from '../engine/read/group-reader.js';
import { type ViewQuery, type Window, checkWindow, refineQuery, sizeOf, wholeView } from '../engine/read/view-query.js';
import { EVERY_ROW } from '../engine/read/view-reader.js';
import { checkGroupQuery } from '../engine/totals/group-query.js';
import { compareText } from '../engine/values/text.js';
import { LazyList } from './execution/lazy-list.js';
import { copiedBytesOf } from './json/bytes-of.js';
import type { RowParent, TableParent } from './parents.js';
import type { Scope } from './scope.js';

/** Opening a small view takes about as long as reading so many groups. */
const GROUPS_PER_VIEW = 20;

// The reads that take more than a line. The pass counts what they return.

export function readTables(scope: Scope): TableParent[] {
  return scope.tableNames.map((name) => ({ name }));
}

export function readColumns(scope: Scope, table: string): PlacedColumn[] {
  return scope.table(table).columns.toSorted((a, b) => compareText(a.name, b.name));
}

export function readViews(scope: Scope, table: string): ViewQuery[] {
  return scope.table(table).viewNames.map((view) => wholeView({ table, view }));
}

export function readRow(scope: Scope, table: string, rowId: string): RowParent | null {
  return counted(scope, table, scope.table(table).row(rowId));
}

export function readRowByKey(scope: Scope, table: string, key: string, values: unknown): RowParent | null {
  const checked = checkList(values, 'values', (value, name) => checkOperand(value, name, scope.limits));
  return counted(scope, table, scope.table(table).rowByKey(key, checked));
}

export function readParent(scope: Scope, child: RowParent, link: string): RowParent | null {
  const { table, row } = scope.table(child.table!).parent(child.rowId, link);
  return counted(scope, table, row);
}

/** Each row's children are a view with indexes of its own, so they count as a group. */
export function readChildren(
  scope: Scope,
  row: RowParent,
  args: { link: string; where?: unknown; orderBy?: unknown },
): ViewQuery {
  scope.budget.spendGroups(GROUPS_PER_VIEW, 'children');
  return refineQuery(scope.table(row.table!).children(row.rowId, args.link), args, scope.limits);
}

export function readRows(scope: Scope, query: ViewQuery, args: Window): LazyList<RowParent> {
  const view = scope.view(query);
  const window = checkWindow(args);
  const slots = view.slots(window);
  return new LazyList(
    slots.length,
    (at) => counted(scope, query.table, view.rowAt(slots[at]!))!,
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
      const line = view.lineAt(slots[at]!);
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
export function counted(scope: Scope, table: string, row: RowParent | null): RowParent | null {
  if (!row) return null;
  scope.budget.spendWork(copiedBytesOf(row));
  row.table = table;
  return row;
}
