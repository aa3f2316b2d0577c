import { expect, test } from 'vitest';
import { engineOf } from '../../src/library/database.js';
import { cellsOf, computed, databaseWith, eventsOf, outcomeOf } from './support.js';

const shop = (customers, orders, ofCustomers = {}) =>
  databaseWith(
    [
      {
        table: 'orders',
        links: [{ name: 'customer', columns: ['buyer'], parent: 'customers' }],
        columns: computed({ name: 'customer.name' }),
      },
      { table: 'customers', columns: computed(ofCustomers) },
    ],
    { customers, orders },
  );

/** Parents 1, 2 and 3 have the keys 1, 2 and 3, and each has a child with its id. */
const keyed = (actions) =>
  databaseWith(
    [
      { table: 'parents', keys: [{ name: 'code', columns: ['code'] }] },
      {
        table: 'children',
        links: [{ name: 'parent', columns: ['code'], parent: 'parents', parentKey: 'code', ...actions }],
      },
    ],
    Object.fromEntries(
      ['parents', 'children'].map((name) => [name, { 1: { code: 1 }, 2: { code: 2 }, 3: { code: 3 } }]),
    ),
  );
const recode = (...pairs) => pairs.map(([rowId, code]) => ({ table: 'parents', rowId, set: { code } }));

test('a customer who arrives later updates the order under its own id', () => {
  const database = shop({}, { o1: { buyer: 7 } });
  const events = eventsOf(database.table('orders').view());
  database.table('customers').addRow('7', { name: 'Ada' });
  const row = { rowId: 'o1', columns: { buyer: 7, name: 'Ada' } };
  expect(events).toMatchObject([{ removed: [], inserted: [], updated: [{ index: 0, row }] }]);
});

test('a view of parents that have a child keeps one until its last child goes', () => {
  const database = shop({ ada: {}, bo: {} }, { o1: { buyer: 'ada' }, o2: { buyer: 'ada' } }, { n: 'count(orders)' });
  const events = eventsOf(
    database
      .table('customers')
      .view()
      .query({ where: { column: 'n', gt: 0 } }),
  );
  database.table('orders').deleteRow('o1');
  database.table('orders').deleteRow('o2');
  expect(events).toMatchObject([
    { count: 1, removed: [] },
    { count: 0, removed: [0] },
  ]);
});

test('editing a parent’s note leaves its children as they were', () => {
  const database = shop({ ada: { name: 'Ada' } }, { o1: { buyer: 'ada' } });
  const { store } = engineOf(database)!.tables.get('orders')!;
  const [writes, events] = [store.writes, eventsOf(database.table('orders').view())];
  database.table('customers').updateRow('ada', { set: { note: 'pays late' } });
  expect([store.writes, events]).toEqual([writes, []]);
});

test('0 is a minimum and a maximum like any other, and no children sum to 0', () => {
  const database = shop(
    { high: {}, low: {}, none: {} },
    { 1: { buyer: 'high', n: 5 }, 2: { buyer: 'high', n: 0 }, 3: { buyer: 'low', n: -3 }, 4: { buyer: 'low', n: 0 } },
    { min: 'min(orders.n)', max: 'max(orders.n)', sum: 'sum(orders.n)', next: 'sum + 1' },
  );
  expect(database.table('customers').view().getView()).toEqual([
    'max=5 min=0 next=6 sum=5',
    'max=0 min=-3 next=-2 sum=-3',
    'next=1 sum=0',
  ]);
});

test('two rows that report to a third give the counts 2, 0 and 0', () => {
  const links = [{ name: 'boss', columns: ['to'], parent: 'staff' }];
  const database = databaseWith([{ table: 'staff', links, columns: computed({ n: 'count(staff)' }) }], {
    staff: { a: {}, b: { to: 'a' }, c: { to: 'a' } },
  });
  expect(cellsOf(database, 'staff', 'n')).toEqual({ a: 2, b: 0, c: 0 });
});

test('a child that moves changes both roll-ups in one event', () => {
  const database = shop({ ada: {}, bo: {} }, { o1: { buyer: 'ada', n: 4 } }, { owed: 'sum(orders.n)' });
  const events = eventsOf(database.table('customers').view());
  database.table('orders').updateRow('o1', { set: { buyer: 'bo' } });
  expect(events.map(({ updated }) => updated.map(({ row }) => row.columns.owed))).toEqual([[0, 4]]);
});

test('rows with a null link are not each other’s relatives, nor those of the row "null"', () => {
  const definition = {
    table: 't',
    keys: [{ name: 'k', columns: ['k'] }],
    links: [{ name: 'up', columns: ['to'], parent: 't', parentKey: 'k', onDelete: 'CASCADE' }],
    columns: computed({ n: 'count(t)', above: 'up.id' }),
  };
  const rows = { a: { id: 1, k: null, to: null }, b: { id: 2, k: null, to: null }, c: { id: 3, k: 'null' } };
  const table = databaseWith([definition], { t: rows }).table('t');
  table.deleteRow('a');
  expect(table.view().getView()).toEqual(['id=2 k=null n=0 to=null', 'id=3 k=null n=0']);
});

test('one transaction swaps two unique values, and each parent’s children follow it', () => {
  const database = keyed({ onUpdate: 'CASCADE' });
  database.transact(recode([1, 2], [2, 1]));
  for (const table of ['parents', 'children']) expect(cellsOf(database, table, 'code')).toEqual({ 1: 2, 2: 1, 3: 3 });
});

test('children follow their own parent when every key moves onto the next one’s', () => {
  const database = keyed({ onUpdate: 'CASCADE' });
  database.table('parents').updateRows({}, { compute: { code: 'code + 1' } });
  expect(cellsOf(database, 'children', 'code')).toEqual({ 1: 2, 2: 3, 3: 4 });
});

test('a parent that only passes through another’s key is not held back by that one’s children', () => {
  const database = keyed({ onUpdate: 'RESTRICT' });
  database.table('children').deleteRow('1');
  database.transact(recode([1, 2], [1, 9]));
  expect(outcomeOf(() => database.transact(recode([2, 8], [1, 2])))).toMatchObject({
    constraint: 'parent',
    rowId: '2',
  });
});

test('a computed key of two columns does not pick up the orphans of a key that is half changed', () => {
  const database = databaseWith(
    [
      { table: 'p', columns: computed({ a: 'n', b: 'n' }), keys: [{ name: 'ab', columns: ['a', 'b'] }] },
      { table: 'c', links: [{ name: 'p', columns: ['a', 'b'], parent: 'p', parentKey: 'ab', onUpdate: 'CASCADE' }] },
    ],
    { p: { p: { n: 1 } }, c: { own: { a: 1, b: 1 }, left: { a: 2, b: 1 }, right: { a: 1, b: 2 } } },
  );
  database.table('p').updateRow('p', { set: { n: 2 } });
  expect(database.table('c').view().getView()).toEqual(['a=2 b=2', 'a=2 b=1', 'a=1 b=2']);
});

test('a cascade that would never end is refused', () => {
  const definition = {
    table: 't',
    columns: computed({ key: 'to + 1' }),
    keys: [{ name: 'key', columns: ['key'] }],
    links: [{ name: 'up', columns: ['to'], parent: 't', parentKey: 'key', onUpdate: 'CASCADE' }],
  };
  const database = databaseWith([definition], { t: { a: { to: 1 } } });
  expect(() => database.table('t').updateRow('a', { set: { to: 2 } })).toThrow('would never end');
  expect(database.table('t').view().getView()).toEqual(['key=2 to=1']);
});

test.for([true, false])('a cascade goes 100,000 deep around a ring, and can be undone (it stands: %s)', (stands) => {
  const database = databaseWith(
    [
      { table: 'ring', links: [{ name: 'up', columns: ['to'], parent: 'ring', onDelete: 'CASCADE' }] },
      { table: 'pins', links: [{ name: 'on', columns: ['to'], parent: 'ring', onDelete: 'RESTRICT' }] },
    ],
    { pins: stands ? {} : { pin: { to: 100_000 } } },
  );
  const ring = database.table('ring');
  ring.insertRows(Array.from({ length: 100_000 }, (_, at) => ({ to: at || 100_000 })));
  expect(outcomeOf(() => ring.deleteRow('1')).constraint).toBe(stands ? undefined : 'on');
  expect([ring.count, ring.view().indexOf('777')]).toEqual(stands ? [0, null] : [100_000, 776]);
});

test('a new key is handed down a chain of 100,000 rows', () => {
  const link = { name: 'up', columns: ['tree', 'to'], parent: 't', parentKey: 'k', onUpdate: 'CASCADE' };
  const table = databaseWith([{ table: 't', keys: [{ name: 'k', columns: ['tree', 'n'] }], links: [link] }]).table('t');
  table.insertRows(Array.from({ length: 100_000 }, (_, n) => ({ tree: 1, n, to: n - 1 })));
  table.updateRow('1', { set: { tree: 2 } });
  expect(table.view().totals('tree').sum).toBe(200_000);
});
