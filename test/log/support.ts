import { onTestFinished } from 'vitest';
import { Engine } from '../../src/engine/engine.js';
import { openLog } from '../../src/log/open-log.js';
import { DEFAULT_TUNING } from '../../src/log/tuning.js';
import { ask } from '../support/graphql-clients.js';
import { commandsOfFormat2 } from './format-2-commands.js';

/** A log on an engine of its own, which is closed when the test ends. It may not have loaded yet. */
export async function beginOpening(options, tuning = {}) {
  const engine = new Engine();
  const reports: any[] = [];
  const report = (facts, message) => reports.push({ message, ...facts });
  const logger = { debug: report, info: report, warn: report, error: report };
  const log = await openLog(engine, options, logger, { ...DEFAULT_TUNING, ...tuning });
  onTestFinished(() => log.close());
  const count = (message) => reports.filter((entry) => entry.message === message).length;
  return { engine, log, reports, count };
}

export async function open(options, tuning = {}) {
  const opened = await beginOpening(options, tuning);
  await opened.log.loaded;
  return opened;
}

/** All that an engine holds, as text, with computed cells and styles. Format 1 stored no column order. */
export function stateOf(engine, { hasColumnOrder = true } = {}) {
  const tables = engine.tableNames.map((name) => {
    const { store, views, viewNames, lastGeneratedId, definition, highest, isBlank, following } =
      engine.tables.get(name);
    const rows = Array.from(store.inserted.slice(0, store.count), (slot) => store.rowAt(slot));
    return {
      name,
      lastGeneratedId,
      views: viewNames.map((view) => [view, views.get(view)]),
      rows,
      ...(hasColumnOrder && { columnOrder: [...store.columns.order] }),
      ...(Object.keys(definition).length > 1 && { definition }),
      ...(highest.size > 0 && { highest: [...highest] }),
      ...(isBlank && { isBlank }),
      following,
    };
  });
  return JSON.stringify({ version: engine.version, tables });
}

export function put(rowId, columns, table = 'default'): any {
  return { type: 'putRows', table, rowIds: [rowId], rows: [columns] };
}

export function putMany(count, table = 'default', columnsOf: any = (at) => ({ at, text: `é${at % 97}` })): any {
  const rows = Array.from({ length: count }, (_, at) => columnsOf(at));
  return { type: 'putRows', table, rowIds: rows.map((_, at) => `r${at}`), rows };
}

/** Sets the row's `n` to one more than `n`, if that is what it holds. */
export function increment(rowId, n): any {
  const write = { table: 'default', rowId, action: 'update', set: { n: n + 1 }, unset: [], if: { column: 'n', eq: n } };
  return { type: 'transact', writes: [write] };
}

/** A commit's version, or the code that it was refused with. */
export function outcomeOf(commit) {
  return commit.then(
    ({ version }) => version,
    (error) => error.code ?? error,
  );
}

/**
 * Every kind of command in format 1, with values that are easily mangled. The stored fixtures were made from
 * these, so they never change.
 */
export function everyKindOfCommand(): any[] {
  const view = { table: 'people', view: 'adults' };
  const awkward = JSON.parse(
    '{"__proto__": {"__proto__": [1, {"toJSON": null}]}, "": "", "10": 5e-324, "\\ud83d": "\\udc00\\n\\u2028🚀\\u0000", "big": 1e21}',
  );
  return [
    put('ann', { name: 'Ann', age: 31, tags: ['a', { b: null }], member: true }, 'people'),
    { type: 'putRows', table: 'people', rowIds: ['bo', 'cy', ''], rows: [{ name: 'Bo', age: 17 }, {}, { age: null }] },
    { type: 'putRows', table: '__proto__', rowIds: ['__proto__', 'a,b', '\udc00'], rows: [awkward, {}, awkward] },
    { type: 'putRows', table: 'file', rowIds: null, rows: [{ n: 1 }, { n: 2 }, { n: 3 }], onlyIfNew: true },
    { type: 'putRows', table: 'file', rowIds: null, rows: [{ n: 4 }], onlyIfNew: true },
    { type: 'putRows', table: 'empty', rowIds: [], rows: [] },
    {
      type: 'transact',
      writes: [
        { table: 'file', rowId: '3', action: 'delete' },
        { table: 'people', rowId: 'ann', action: 'delete' },
        { table: 'people', rowId: 'ann', action: 'put', columns: { name: 'Ann', age: 32 } },
        {
          table: 'people',
          rowId: 'bo',
          action: 'update',
          set: { age: 18 },
          unset: ['name'],
          if: { column: 'age', lt: 18 },
        },
      ],
    },
    increment('nobody', 1),
    { type: 'transact', writes: [{ table: 'people', rowId: 'nobody', action: 'update', set: { n: 1 }, unset: [] }] },
    { ...view, type: 'filterWhere', column: 'gone', value: [null] },
    { ...view, type: 'clearFilters' },
    { ...view, type: 'setFilter', id: 'age', where: { or: [{ column: 'age', gte: 18 }, { search: 'bo' }] } },
    { ...view, type: 'setOrder', keys: [{ column: 'age', ascending: false, compare: 'NUMBER' }] },
    { table: 'people', view: 'other', type: 'filterWhere', column: 'name', value: 'Ann' },
    { table: 'people', view: 'dropped', type: 'clearFilters' },
    { table: 'people', view: 'dropped', type: 'dropView' },
    put('x', { n: 1 }, 'dropped'),
    { type: 'dropTable', table: 'dropped' },
    { type: 'putRows', table: 'file', rowIds: null, rows: [{ n: 5 }] },
  ];
}

/** What the fixtures of today's format are made from. Add each new kind of command here. */
export function commandsOfThisFormat(): any[] {
  return [...everyKindOfCommand(), ...commandsOfFormat2().map(([command]) => command)];
}

/** What the commands come to with no log at all. */
export function applyDirectly(commands) {
  const engine = new Engine();
  const outcomes = commands.map((command) => {
    try {
      return engine.apply(command).version;
    } catch (error: any) {
      return error.code;
    }
  });
  return { outcomes, state: stateOf(engine) };
}

export function transact(url, writes) {
  return ask(url, 'mutation ($writes: [Write!]!) { transact(writes: $writes) { version } }', { writes });
}
