import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EqualityIndex, equalityIndexKey } from '../../src/engine/indexes/equality-index.js';
import { FilteredRows } from '../../src/engine/indexes/filtered-rows.js';
import { NOT_READY, Reading } from '../../src/engine/read/reading.js';
import { ViewReader } from '../../src/engine/read/view-reader.js';
import { Database } from '../../src/index.js';
import { engineOf } from '../../src/library/database.js';
import { seeded } from '../support/arbitraries.js';
import { replay } from '../support/graphql-clients.js';
import { Model, matches } from '../support/model.js';
import { userViews } from '../support/user-views.js';

const OWNER_INDEX = equalityIndexKey(['owner'], false);
const idsAndCells = (rows) =>
  rows.map(({ rowId, columns }) => rowId + JSON.stringify(columns, Object.keys(columns).toSorted()));

function setUp(seed, rowCount, userCount) {
  const [database, model, made] = [new Database(), new Model(), userViews(seed, userCount)];
  const write = (writes) => {
    if (!model.transact(writes)) database.transact(writes);
  };
  write(Array.from({ length: rowCount }, (_, at) => ({ rowId: String(at), columns: made.anyRow() })));
  const churn = (count) => write(Array.from({ length: count }, () => made.anyWrite(model.rows, rowCount * 1.1)));
  const engine = engineOf(database)!;
  return { ...made, database, model, engine, table: engine.tables.get('default')!, write, churn };
}

function watchWindow(database, query, window) {
  const changes: any[] = [];
  const view = database.table().view().query(query);
  const stop = view.onChange((change) => changes.push(change), window);
  const check = (modelled) => {
    const wanted = modelled.rows.slice(window.offset, window.offset + window.limit);
    expect([changes.at(-1).count, idsAndCells(replay(changes))]).toEqual([modelled.rows.length, idsAndCells(wanted)]);
  };
  return { query, view, stop, check };
}

function descendants(parent) {
  return [...parent.childByKey.values()].flatMap((child) => [child, ...descendants(child)]);
}

test.for([
  { rowCount: 40, userCount: 4, viewCount: 25, rounds: 30, writes: 2, runs: 5 },
  { rowCount: 2300, userCount: 30, viewCount: 70, rounds: 2, writes: 150, runs: 1 },
])('views that come and go among $rowCount rows all equal the model’s', (size) => {
  const property = fc.property(fc.nat(), (seed) => {
    const { database, model, engine, table, churn, ...made } = setUp(seed, size.rowCount, size.userCount);
    const open = () =>
      watchWindow(
        database,
        { where: made.anyFilter(), orderBy: made.anyOrder() },
        { offset: made.pick(0, 0, 3), limit: 20 },
      );
    const watched = Array.from({ length: size.viewCount }, open);
    for (let round = 0; round < size.rounds; round++) {
      for (let at = 0; at < size.writes; at++) {
        churn(1 + made.random(3));
        const replaced = made.random(watched.length);
        watched.splice(replaced, 1, open())[0].stop();
        if (made.random(10) === 0) engine.indexes.sweep();
      }
      for (const { query, view, check } of watched) {
        const modelled = model.view(query);
        check(modelled);
        expect(view.totals('n')).toEqual(modelled.totals('n'));
      }
      if (round % 10 === 0) {
        const where = made.pick({ column: 'status', eq: 'open' }, { column: 'n', gt: 20 });
        database.table().view().setFilter('f', where);
        model.filters.set('f', where);
      }
    }
    expect(table.childByKey.has(OWNER_INDEX)).toBe(size.rowCount > 2048);

    const { bytes } = engine.indexes;
    expect(bytes).toBe(descendants(table).reduce((sum, index) => sum + index.bytes + 1500 * index.place.isLight, 0));
    for (const { stop } of watched) stop();
    engine.indexes.dropAllIdle();
    expect([engine.indexes.bytes, table.childByKey.size, engine.listeners.size]).toEqual([0, 0, 0]);
    expect(table.views.changed.size).toBe(0);
  });
  fc.assert(property, { ...seeded(size.runs), endOnFailure: true });
});

test('windows at many offsets of one order all equal the model’s', () => {
  const property = fc.property(fc.nat(), fc.boolean(), (seed, staysInHead) => {
    const { database, model, write, churn, random, pick } = setUp(seed, 1300, 30);
    const queries = [{ orderBy: [] }, { orderBy: [{ column: 'n' }], where: pick({}, { column: 'note', ne: 3 }) }];
    const watched = queries.map((query) =>
      Array.from({ length: 12 }, () =>
        watchWindow(database, query, { offset: random(staysInHead ? 300 : 1300), limit: 1 + random(90) }),
      ),
    );
    for (let round = 0; round < 12; round++) {
      // A row that comes or goes wakes every window, and would hide one that had missed a move.
      if (round % 4 === 3) churn(1);
      for (let at = 0; at < 6; at++) {
        const [rowId, { n }] = [...model.rows][random(model.rows.size)];
        write([{ rowId, set: pick({ day: String(random(99)) }, { n: (n ?? 0) + random(9) }, { n: random(200) }) }]);
      }
      for (const [at, query] of queries.entries()) {
        const modelled = model.view(query);
        for (const { check } of watched[at]) check(modelled);
      }
    }
  });
  fc.assert(property, { ...seeded(4), endOnFailure: true });
});

test('a user’s view equals the model’s when rows are written at each pause of the equality index’s build', () => {
  const { database, engine, model, table, churn } = setUp(1, 14_000, 40);
  const whereOf = (user) => ({ column: 'owner', eq: user });
  for (let user = 0; user < 16; user++)
    database
      .table()
      .view()
      .query({ where: whereOf(user) })
      .onChange(() => {});
  const query = { table: 'default', view: 'default', where: [whereOf(20)], orderBy: undefined };
  const read = (reading) => new ViewReader(reading, query).rows({ offset: 0, limit: Infinity });

  const waiting = new Reading(engine, true);
  expect(() => read(waiting)).toThrow(NOT_READY);
  expect(table.childByKey.get(OWNER_INDEX)).toBeInstanceOf(EqualityIndex);
  for (const _pause of waiting.buildAwaited()) for (let at = 0; at < 10; at++) churn(30);
  expect(idsAndCells(read(new Reading(engine, true)))).toEqual(idsAndCells(model.view({ where: whereOf(20) }).rows));
});

test('a selection that is picked from candidates follows the writes at its pauses', () => {
  const { engine, model, table, churn } = setUp(2, 7000, 3);
  const where = { column: 'status', eq: 'open', not: { column: 'owner', eq: 1 } };
  const slotsWhere = (filter) =>
    Int32Array.from(
      [...model.rows].filter(([, columns]) => matches(filter, columns)),
      ([rowId]) => table.store.slotOf(rowId),
    );
  const anchors = [{ kind: 'values', column: 'status', fold: undefined, keys: ['open'] }] as const;
  const candidates = slotsWhere({ column: 'status', eq: 'open' });
  const selection = new Reading(engine).use(
    table,
    'key',
    () => new FilteredRows(table.store, where, { anchors, candidates }),
  );
  let pauses = 0;
  for (; selection.isBuilding; pauses++, selection.advance()) for (let at = 0; at < 30; at++) churn(20);

  const slots = new Int32Array(selection.count);
  selection.listSlots(0, table.store.slotCount, slots);
  expect([pauses, slots]).toEqual([2, slotsWhere(where).toSorted()]);
});

test.for([2, 150])('pages are right when a guess ends near row %i, and a row beyond it is added', (guessed) => {
  const database = new Database();
  const view = database.table().view().sortBy('n');
  // Ten samples are taken, each from the middle of a tenth of the table.
  const values = Array.from({ length: 4560 }, (_, at) => (at % 456 === 228 ? guessed - 0.5 : at));
  const firstValues = (limit) => view.rows({ limit }).map((row) => row.columns.n);
  database.table().addRows(values.map((n, at) => ({ rowId: String(at), columns: { n } })));
  values.sort((a, b) => a - b);
  expect(firstValues(100)).toEqual(values.slice(0, 100));
  database.addRow('last', { n: 9999 });
  expect(firstValues(161)).toEqual(values.slice(0, 161));
});

test('a scan finds a text that takes a free code of the dictionary at a pause', () => {
  const database = new Database();
  const table = database.table();
  table.addRows(
    Array.from({ length: 14_000 }, (_, at) => ({ rowId: String(at), columns: { s: at ? 'old' : 'gone' } })),
  );
  table.deleteRow('0');
  const query = { table: 'default', view: 'default', where: [{ column: 's', eq: 'new' }], orderBy: undefined };
  expect(() => new ViewReader(new Reading(engineOf(database)!, true), query).count).toThrow(NOT_READY);
  table.addRow('13999', { s: 'new' });
  expect(table.view().query({ where: query.where[0] }).count).toBe(1);
});
