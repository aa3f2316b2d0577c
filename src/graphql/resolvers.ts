import { checkOperand } from '../engine/filter/filter.js';
import { refineQuery } from '../engine/read/view-query.js';
import { lineOf, pickColumns, valueIn } from '../engine/values/row.js';
import { may } from '../service/rights.js';
import type { Resolvers, ResolversTypes } from './generated.js';
import { subscribeToView, subscribeToWindow } from './live/subscribe.js';
import { jsonObjectScalar, jsonScalar, versionScalar } from './scalars.js';
import { changeView, commit } from './writes.js';

export const resolvers: Resolvers = {
  JSON: jsonScalar,
  JSONObject: jsonObjectScalar,
  Version: versionScalar,

  Query: {
    getView: (_, args, { rowcast }, info) => rowcast.reads.lines(args, info),
    view: (_, args, { rowcast }) => rowcast.reads.query(args),
    row: (_, { table, rowId }, { rowcast }) => rowcast.reads.row(table, rowId),
    tables: (_, _args, { rowcast }, info) => rowcast.reads.tables(info),
    canWrite: (_, { table }, { rowcast }) => may(rowcast.rights, 'canWrite', table),
  },

  Mutation: {
    addRow: (_, { table, rowId, columns }, context) => commit(context, (make) => make.addRow(table, rowId, columns)),
    addRows: (_, { table, rows }, context) => commit(context, (make) => make.addRows(table, rows)),
    updateRow: (_, { table, rowId, ...update }, context) =>
      commit(context, (make) => make.updateRow(table, rowId, update)),
    deleteRow: (_, { table, rowId }, context) => commit(context, (make) => make.deleteRow(table, rowId)),
    transact: (_, { writes }, context) => commit(context, (make) => make.transact(writes)),
    dropView: (_, args, context) => commit(context, (make) => make.dropView(args)),
    dropTable: (_, { table }, context) => commit(context, (make) => make.dropTable(table)),
    sortBy: (_, args, context, info) =>
      changeView(context, info, args, (make) => make.sortBy(args, args.column, args.ascending)),
    filterWhere: (_, args, context, info) =>
      changeView(context, info, args, (make) => make.filterWhere(args, args.column, args.value)),
    clearFilters: (_, args, context, info) => changeView(context, info, args, (make) => make.clearFilters(args)),
    setFilter: (_, args, context, info) =>
      changeView(context, info, args, (make) => make.setFilter(args, args.id, args.where)),
    setOrder: (_, args, context, info) => changeView(context, info, args, (make) => make.setOrder(args, args.keys)),
  },

  Subscription: {
    view: {
      subscribe: (_, args, context) => subscribeToView(context, args),
      resolve: (view: ResolversTypes['View']) => view,
    },
    viewChanged: {
      subscribe: (_, args, context, info) => subscribeToWindow(context, args, info),
      resolve: (change: ResolversTypes['ViewChange']) => change,
    },
  },

  Table: {
    columns: ({ name }, _, { rowcast }, info) => rowcast.reads.columns(name, info),
    views: ({ name }, _, { rowcast }, info) => rowcast.reads.views(name, info),
  },

  View: {
    name: (query) => query.view,
    version: (query, _, { rowcast }) => rowcast.reads.view(query).version,
    count: (query, _, { rowcast }) => rowcast.reads.view(query).count,
    filters: (query, _, { rowcast }) => rowcast.reads.view(query).filters,
    order: (query, _, { rowcast }) => rowcast.reads.view(query).order,
    rows: (query, window, { rowcast }, info) => rowcast.reads.rows(query, window, info),
    indexOf: (query, { rowId }, { rowcast }) => rowcast.reads.view(query).indexOf(rowId),
    locate: (query, { value }, { rowcast }) =>
      rowcast.reads.view(query).locate(checkOperand(value, 'value', rowcast.service.limits)),
    totals: (query, { column, where }, { rowcast }) =>
      rowcast.reads.view(refineQuery(query, { where }, rowcast.service.limits)).totals(column),
    groups: (query, args, { rowcast }, info) => rowcast.reads.groups(query, args, info),
    groupCount: (query, args, { rowcast }) => rowcast.reads.groupCount(query, args),
  },

  Row: {
    columns: ({ columns }, { only }) => (only ? pickColumns(columns, only) : columns),
    value: ({ columns }, { column }) => valueIn(columns, column),
    line: ({ columns }) => lineOf(columns),
  },

  Group: {
    totals: (group, { column }) => group.totals(column),
  },
};
