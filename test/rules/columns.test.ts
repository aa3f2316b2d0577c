import { expect, test, vi } from 'vitest';
import { applyChange } from '../../src/client/apply-change.js';
import { Meter } from '../../src/engine/computed/meter.js';
import { Database } from '../../src/index.js';
import { engineOf } from '../../src/library/database.js';
import { contentsOf, reloaded } from '../support/replicas.js';
import { commands } from '../support/rules-commands.js';
import { cellsOf, computed, databaseWith, eventsOf, outcomeOf } from './support.js';

const items = () =>
  databaseWith([{ table: 'items', columns: computed({ total: 'price * qty' }) }], {
    items: { nut: { price: 9 }, bolt: { price: 2, qty: 3 }, pin: { price: 1, qty: 4 } },
  });
const idsOf = (rows) => rows.map(({ rowId }) => rowId);

test('with no qty, price * qty is missing, sorts last both ways, and is left out of totals', () => {
  const table = items().table('items');
  expect(table.row('nut')!.columns).toStrictEqual({ price: 9 });
  expect(idsOf(table.view().sortBy('total').rows())).toEqual(['pin', 'bolt', 'nut']);
  expect(idsOf(table.view().sortBy('total', false).rows())).toEqual(['bolt', 'pin', 'nut']);
  expect(table.view().totals('total')).toEqual({ count: 2, sum: 10, average: 5, min: 4, max: 6 });
});

test('a write evaluates only the expressions that read what it changed', () => {
  const database = items();
  database.define([
    {
      table: 'lines',
      links: [{ name: 'item', columns: ['sku'], parent: 'items' }],
      columns: computed({ p: 'item.price' }),
    },
  ]);
  database.table('lines').insertRows([{ sku: 'bolt' }, { sku: 'bolt' }, { sku: 'pin' }]);
  using evaluate = vi.spyOn(Meter.prototype, 'evaluate');
  database.table('items').updateRow('bolt', { set: { note: 'new', price: 2 } });
  expect(evaluate).toHaveBeenCalledTimes(0);
  database.table('items').updateRow('bolt', { set: { price: 3 } });
  expect(evaluate).toHaveBeenCalledTimes(3);
});

test('one bad expression among good ones changes nothing', () => {
  const database = items();
  const before = [database.version, contentsOf(engineOf(database))];
  for (const bad of ['price +', 'sum(nobody.price)', 'bad + 1']) {
    const tables = [{ table: 'new' }, { table: 'items', columns: computed({ good: 'price', bad }) }];
    expect(outcomeOf(() => database.define(tables)).code).toBe('BAD_USER_INPUT');
  }
  expect([database.version, contentsOf(engineOf(database))]).toEqual(before);
});

test('a live window ends right when a definition changes under it', () => {
  const database = items();
  let rows: any[] = [];
  const view = database.table('items').view().sortBy('total');
  view.onChange((change) => (rows = applyChange(rows, change)), { limit: 2 });
  database.define([{ table: 'items', columns: computed({ total: '0 - price' }) }]);
  expect(rows.map(({ columns }) => columns.total)).toEqual([-9, -2]);
  database.table('items').updateRow('pin', { set: { price: 5 } });
  expect(idsOf(rows)).toEqual(['nut', 'pin']);
  database.define([{ table: 'items', columns: null }]);
  expect(rows.map(({ columns }) => columns)).toEqual([{ price: 9 }, { price: 2, qty: 3 }]);
});

test('defining the same again, or new labels and order, rebuilds nothing and sends no event', () => {
  const database = items();
  const stateOf = () => engineOf(database)!.tables.get('items');
  const [before, events] = [stateOf(), eventsOf(database.table('items').view())];
  database.define([database.table('items').definition]);
  database.define([
    { table: 'items', columns: [{ name: 'qty', label: 'Count' }, ...computed({ total: 'price * qty' })] },
  ]);
  expect(stateOf()).toBe(before);
  expect(events).toEqual([]);
  expect(database.table('items').orderedColumns.map(({ name }) => name)).toEqual(['qty', 'total', 'price']);
});

test('after a new order of columns, a restarted server refuses with the same message', () => {
  const columns = ['a', 'b'].map((name) => ({ name, required: true }));
  const engine = engineOf(databaseWith([{ table: 't', columns }]))!;
  engine.apply(commands.define([{ table: 't', columns: columns.toReversed() }]));
  const [here, there] = [engine, reloaded(engine)].map((one) =>
    outcomeOf(() => one.apply(commands.addRow('t', 1, {}))),
  );
  expect(here).toMatchObject({ code: 'CONSTRAINT_FAILED', constraint: 'required' });
  expect(there).toEqual(here);
});

test('compute reads the row as it was, and stores nulls', () => {
  const table = items().table('items');
  table.updateRow('bolt', { compute: { price: 'qty', qty: 'price', was: 'total', none: 'nothing' } });
  expect(table.row('bolt')!.columns).toEqual({ price: 3, qty: 2, was: 6, none: null, total: 6 });
});

test('a refused commit uses up no id, number or place, and leaves no audit row or event', () => {
  const database = databaseWith(
    [
      {
        table: 't',
        columns: [{ name: 'no', autoNumber: {} }],
        keys: [{ name: 'k', columns: ['k'] }],
        audit: { into: 'log' },
      },
    ],
    { t: { first: { k: 1 }, second: { k: 2 } } },
  );
  const events = ['t', 'log'].map((name) => eventsOf(database.table(name).view()));
  expect(outcomeOf(() => database.table('t').insertRows([{ no: 50 }, { k: '2', extra: 1 }]))).toEqual({
    code: 'CONSTRAINT_FAILED',
    message: 'Row "2" of table "t" has the same "k" as row "second", but the key "k" must be unique.',
    constraint: 'k',
    table: 't',
    rowId: '2',
    columns: ['k'],
    rowIndex: 1,
  });
  const comesBack = [{ delete: true }, { columns: { k: 2 } }].map((write) => ({
    table: 't',
    rowId: 'first',
    ...write,
  }));
  expect(() => database.transact(comesBack)).toThrow('must be unique');
  expect(events).toEqual([[], []]);
  database.table('t').insertRows([{}]);
  expect(database.table('t').view().getView()).toEqual(['k=1 no=1', 'k=2 no=2', 'no=3']);
  expect(cellsOf(database, 'log', 'rowId')).toEqual({ 1: 'first', 2: 'second', 3: '1' });
});

test('a feed with keep.rows runs in steady memory', () => {
  const database = databaseWith([
    {
      table: 'feed',
      keep: { rows: 100 },
      links: [{ name: 'peer', columns: ['peer'], parent: 'feed' }],
      columns: computed({ tag: "'t' || peer", sum: 'sum(feed.n)' }),
    },
  ]);
  const engine = engineOf(database)!;
  const bytesAfter = (from) => {
    for (let n = from; n < from + 3000; n++) database.table('feed').insertRows([{ n, peer: `p${n}` }]);
    return engine.tables.get('feed')!.bytes + engine.indexes.bytes;
  };
  const first = bytesAfter(10_000);
  expect(bytesAfter(20_000)).toBeLessThan(first * 1.1);
  expect(database.table('feed').view().totals('n')).toMatchObject({ count: 100, min: 22_900 });
});

test('automatic numbers stop where they would begin to repeat', () => {
  const database = new Database();
  database.define([{ table: 'default', columns: [{ name: 'n', autoNumber: {} }] }]);
  database.addRow('a', { n: Number.MAX_SAFE_INTEGER - 1 });
  database.addRow('b', {});
  expect(() => database.addRow('c', {})).toThrow('too large to count on from');
  expect(database.getView().at(-1)).toBe(`n=${Number.MAX_SAFE_INTEGER}`);
});
