import type { Affected, Inserted } from '../engine/commands/command.js';
import { checkOperand } from '../engine/filter/filter.js';
import { lineOf, pickColumns, styleOf, valueIn } from '../engine/values/row.js';
import { may } from '../service/rights.js';
import type { Resolvers, ResolversTypes } from './generated.js';
import { subscribeToView, subscribeToWindow } from './live/subscribe.js';
import { readAcross, readOutline, readOutlineLines } from './outlines.js';
import {
  counted,
  groupsOf,
  narrowed,
  readChildren,
  readColumns,
  readGroups,
  readLines,
  readParent,
  readRow,
  readRowByKey,
  readRows,
  readTables,
  readViews,
} from './reads.js';
import { jsonObjectScalar, jsonScalar, versionScalar } from './scalars.js';
import { changeView, commit, validate } from './writes.js';

/** The third argument of a resolver is its `Scope`. A resolver of `Row` takes it only to read beyond its row. */
export const resolvers: Resolvers = {
  JSON: jsonScalar,
  JSONObject: jsonObjectScalar,
  Version: versionScalar,

  Query: {
    getView: (_, args, scope) => readLines(scope, scope.query(args)),
    view: (_, args, scope) => scope.query(args),
    row: (_, { table, rowId }, scope) => readRow(scope, table, rowId),
    rowByKey: (_, { table, key, values }, scope) => readRowByKey(scope, table, key, values),
    validate: (_, { writes }, scope) => validate(scope, writes),
    tables: (_, _args, scope) => readTables(scope),
    canWrite: (_, { table }, scope) => may(scope.rights, 'canWrite', table),
    canDefine: (_, { table }, scope) =>
      scope.reading.viewer?.role === undefined && may(scope.rights, 'canWrite', table),
  },

  Mutation: {
    addRow: (_, { table, rowId, columns }, scope) => commit(scope, (make) => make.addRow(table, rowId, columns)),
    addRows: (_, { table, rows }, scope) => commit(scope, (make) => make.addRowsInSteps(table, rows)),
    insertRows: (_, { table, rows }, scope) => commit<Inserted>(scope, (make) => make.insertRowsInSteps(table, rows)),
    updateRow: (_, { table, rowId, ...update }, scope) => commit(scope, (make) => make.updateRow(table, rowId, update)),
    deleteRow: (_, { table, rowId }, scope) => commit(scope, (make) => make.deleteRow(table, rowId)),
    updateRows: (_, { table, where, ...update }, scope) =>
      commit<Affected>(scope, (make) => make.updateRows(table, where, update)),
    deleteRows: (_, { table, where }, scope) => commit<Affected>(scope, (make) => make.deleteRows(table, where)),
    define: (_, { tables }, scope) => commit(scope, (make) => make.define(tables)),
    transact: (_, { writes }, scope) => commit(scope, (make) => make.transactInSteps(writes)),
    dropView: (_, args, scope) => commit(scope, (make) => make.dropView(args)),
    dropTable: (_, { table }, scope) => commit(scope, (make) => make.dropTable(table)),
    sortBy: (_, args, scope) => changeView(scope, args, (make) => make.sortBy(args, args.column, args.ascending)),
    filterWhere: (_, args, scope) => changeView(scope, args, (make) => make.filterWhere(args, args.column, args.value)),
    clearFilters: (_, args, scope) => changeView(scope, args, (make) => make.clearFilters(args)),
    setFilter: (_, args, scope) => changeView(scope, args, (make) => make.setFilter(args, args.id, args.where)),
    setOrder: (_, args, scope) => changeView(scope, args, (make) => make.setOrder(args, args.keys)),
  },

  Subscription: {
    view: {
      subscribe: (_, args, scope) => subscribeToView(scope, args),
      resolve: (view: ResolversTypes['View']) => view,
    },
    viewChanged: {
      subscribe: (_, args, scope) => subscribeToWindow(scope, args),
      resolve: (change: ResolversTypes['ViewChange']) => change,
    },
  },

  Table: {
    count: ({ name }, _, scope) => scope.table(name).count,
    columns: ({ name }, _, scope) => readColumns(scope, name),
    definition: ({ name }, _, scope) => scope.table(name).definition,
    views: ({ name }, _, scope) => readViews(scope, name),
  },

  View: {
    name: (query) => query.view,
    version: (query, _, scope) => scope.view(query).version,
    count: (query, _, scope) => scope.view(query).count,
    filters: (query, _, scope) => scope.view(query).filters,
    order: (query, _, scope) => scope.view(query).order,
    rows: (query, window, scope) => readRows(scope, query, window),
    indexOf: (query, { rowId }, scope) => scope.view(query).indexOf(rowId),
    locate: (query, { value }, scope) => scope.view(query).locate(checkOperand(value, 'value', scope.limits)),
    totals: (query, { column, where }, scope) => scope.view(narrowed(scope, query, where)).totals(column),
    groups: (query, args, scope) => readGroups(scope, query, args),
    groupCount: (query, args, scope) => groupsOf(scope, query, args).count,
    outline: (query, args, scope) => readOutline(scope, query, args),
  },

  Row: {
    columns: ({ columns }, { only }) => (only ? pickColumns(columns, only) : columns),
    value: ({ columns }, { column }) => valueIn(columns, column),
    line: ({ columns }) => lineOf(columns),
    style: (row, { column }) => styleOf(row, column ?? undefined) ?? null,
    parent: (row, { link }, scope) => readParent(scope, row, link),
    children: (row, args, scope) => readChildren(scope, row, args),
  },

  Outline: {
    count: ({ reader }) => reader.count,
    lines: (outline, _, scope) => readOutlineLines(scope, outline),
  },

  OutlineLine: {
    path: ({ line }) => line.path,
    count: ({ line }) => line.count,
    totals: ({ line }, { column }) => line.totals(column),
    across: ({ line }, args, scope) => readAcross(scope, line, args),
    row: ({ table, line }, _, scope) => counted(scope, table, line.row),
    runningSum: ({ line }, { column }) => line.runningSum(column),
  },

  Group: {
    totals: (group, { column }) => group.totals(column),
  },
};
