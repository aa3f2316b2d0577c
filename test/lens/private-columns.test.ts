import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NOT_READY, Reading } from '../../src/engine/read/reading.js';
import { wholeTable } from '../../src/engine/read/view-query.js';
import { ViewReader } from '../../src/engine/read/view-reader.js';
import { Database } from '../../src/index.js';
import { engineOf } from '../../src/library/database.js';
import { randomFrom, seeded } from '../support/arbitraries.js';
import { replay } from '../support/graphql-clients.js';
import { Model } from '../support/model.js';

const LINKS = [{ table: 'orders', links: [{ name: 'customer', columns: ['c'], parent: 'customers' }] }];
const isNumber = (value) => typeof value === 'number';
const sum = (numbers) => numbers.filter(isNumber).reduce((total, number) => total + number, 0);

// Each expression, and the same in plain JavaScript over a row, its parent and its siblings.
const COLUMNS = {
  total: ['price * qty', ({ price, qty }) => (isNumber(price) && isNumber(qty) ? price * qty : null)],
  buyer: ['customer.name', (_row, parent) => parent?.name],
  tag: [
    "customer.name || '/' || qty",
    ({ qty }, parent) => (parent?.name && qty !== undefined ? `${parent.name}/${qty}` : null),
  ],
  spent: [
    'sum(customer.orders.price) filter (where qty > 1)',
    (_row, parent, siblings) =>
      parent && sum(siblings.filter(({ qty }) => isNumber(qty) && qty > 1).map(({ price }) => price)),
  ],
  price: ['coalesce(price, 0)', ({ price }) => price ?? 0],
  next: ['spent + 1', (row, parent, siblings) => parent && COLUMNS.spent[1](row, parent, siblings) + 1],
} as const;
const FILTERS = [
  ['true', () => true],
  ["qty = 2 or buyer in ('Ann', 'Bo')", ({ qty, buyer }) => String(qty) === '2' || ['Ann', 'Bo'].includes(buyer)],
  ['3 < price and not (qty = 1)', ({ price, qty }) => price > 3 && qty !== undefined && String(qty) !== '1'],
  ["customer.name = 'Cy' and next between 2 and 12", ({ buyer, next }) => buyer === 'Cy' && next >= 2 && next <= 12],
  ["contains(tag || '', 'o/')", ({ tag }) => tag?.includes('o/')],
  ['qty is null or 1 = 2', ({ qty }) => qty === undefined],
] as const;
const computed = Object.entries(COLUMNS).map(([name, [expression]]) => ({ name, expression }));

function setUp(seed, orderCount) {
  const [database, random] = [new Database(), randomFrom(seed)];
  const tables = { orders: new Map(), customers: new Map() };
  const some = (cells) => Object.fromEntries(Object.entries(cells).filter(() => random(8) > 0));
  const anyWrite = () => {
    const table = random(4) === 0 ? 'customers' : 'orders';
    const rowId = String(random(table === 'orders' ? orderCount : 6));
    if (random(6) === 0) return { table, rowId, delete: true };
    const order = { c: random(7), price: random(9), qty: random(30) === 0 ? '2' : random(4) };
    return { table, rowId, columns: some(table === 'orders' ? order : { name: ['Ann', 'Bo', 'Cy'][random(3)] }) };
  };
  const write = (count) => {
    const writes = Array.from({ length: count }, anyWrite);
    if (random(5) === 0)
      expect(() => database.transact([...writes, { rowId: 'absent', set: {} }])).toThrow('not exist');
    database.transact(writes);
    for (const { table, rowId, columns } of writes)
      if (columns) tables[table].set(rowId, columns);
      else tables[table].delete(rowId);
  };
  const modelWith = (passes) => {
    const model = new Model();
    const families = new Map();
    for (const row of tables.orders.values()) families.set(row.c, (families.get(row.c) ?? []).concat(row));
    for (const [rowId, stored] of tables.orders) {
      const [parent, row] = [tables.customers.get(String(stored.c)), { ...stored }];
      for (const [name, [, compute]] of Object.entries(COLUMNS)) {
        const value = compute(
          name === 'total' ? { ...stored, price: stored.price ?? 0 } : stored,
          parent,
          families.get(stored.c),
        );
        if (value !== null && value !== undefined) row[name] = value;
      }
      model.rows.set(rowId, row);
    }
    model.filters.set('expression', {
      or: [...model.rows].filter(([, row]) => passes(row)).map(([rowId]) => ({ column: 'id', eq: rowId })),
    });
    for (const [rowId, row] of model.rows) row.id = rowId;
    return model;
  };
  database.define(LINKS);
  return { database, write, modelWith, random };
}

test('private columns and filter expressions give a recomputation’s windows, totals and groups, live', () => {
  const columns = [...computed, { name: 'id', expression: 'row_id()' }];
  const name = fc.constantFrom(...Object.keys(COLUMNS), 'qty');
  const property = fc.property(
    fc.nat(),
    fc.constantFrom(...FILTERS),
    name,
    name,
    (seed, [expression, passes], sorted, grouped) => {
      const { database, write, modelWith, random } = setUp(seed, 25);
      const orderBy = [{ column: sorted, ascending: random(2) === 0 }];
      const view = database.table('orders').view().query({ computed: columns, where: { expression }, orderBy });
      const answers = (reader) => ({
        totals: reader.totals('spent'),
        groups: reader.groups([grouped], {
          totals: ['total'],
          orderBy: [{ total: 'SUM', column: 'next', ascending: true }],
        }),
      });
      const changes: any[] = [];
      let live;
      const stops = [
        view.onChange((change) => changes.push(change)),
        database.watch(
          () => answers(view),
          (result) => (live = result),
        ),
      ];
      for (let step = 0; step < 25; step++) {
        write(1 + random(6));
        if (random(12) === 0) database.define([{ table: 'customers', rowStyle: random(2) ? "'bold'" : null }]);
        const modelled = modelWith(passes).view({ orderBy });
        expect(replay(changes)).toEqual(modelled.rows);
        expect(live).toEqual(answers(modelled));
        expect(view.query({ where: { search: 'bo/' } }).count).toBe(
          modelled.rows.filter(({ columns: row }) => row.tag?.startsWith('Bo')).length,
        );
      }
      for (const stop of stops) stop();
      engineOf(database)!.indexes.dropAllIdle();
      expect(engineOf(database)!.tables.get('orders')!.store.columns.computed.size).toBe(0);
    },
  );
  fc.assert(property, { ...seeded(40), endOnFailure: true });
});

test('a private column that is built while rows are written at every pause is right', () => {
  const { database, write, modelWith } = setUp(7, 12_000);
  write(14_000);
  const engine = engineOf(database)!;
  const query = { ...wholeTable('orders'), computed };
  let [pauses, totals] = [0, undefined as any];
  while (!totals) {
    const reading = new Reading(engine, true);
    try {
      const view = new ViewReader(reading, query);
      totals = [view.totals('next'), view.totals('total')];
    } catch (error) {
      if (error !== NOT_READY) throw error;
      for (const _pause of reading.buildAwaited()) write(5 + (pauses++ % 3));
    }
  }
  const modelled = modelWith(() => true);
  modelled.filters.clear();
  expect(totals).toEqual([modelled.view().totals('next'), modelled.view().totals('total')]);
  expect(pauses).toBeGreaterThan(1);
});

test('equal private columns share their work, and an equality shares the index of `eq`', () => {
  const database = new Database();
  const { indexes } = engineOf(database)!;
  const view = database.table().view();
  database.addRow('a', { price: 2, qty: 3, owner: 'u1' });
  const hold = (options) => view.query(options).onChange(() => undefined);
  hold({ computed: [{ name: 'total', expression: 'price * qty' }], where: { column: 'owner', eq: 'u1' } });
  const { heldCount } = indexes;
  hold({ computed: [{ name: 'sum', expression: '(price)*qty' }], where: { expression: "'u1' = owner" } });
  expect(indexes.heldCount).toBe(heldCount);
  expect(database.table().columns.map(({ name }) => name)).toEqual(['owner', 'price', 'qty']);
});

test('a parent with very many children is followed by building the private lookup again', () => {
  const database = new Database();
  database.define(LINKS);
  database.table('orders').insertRows(Array.from({ length: 200_000 }, () => ({ c: 1 })));
  const view = database
    .table('orders')
    .view()
    .query({ where: { expression: "customer.name = 'Ann'" } });
  const counts: number[] = [];
  database.watch(
    () => view.count,
    (count) => counts.push(count),
  );
  for (const name of ['Ann', 'Bo']) database.table('customers').addRow('1', { name });
  expect(counts).toEqual([0, 200_000, 0]);
});

test.for([
  [
    {
      computed: [
        { name: 'a', expression: 'b' },
        { name: 'b', expression: 'a' },
      ],
    },
    '"a" reads "b" reads "a"',
  ],
  [
    {
      computed: [
        { name: 'a', expression: '1' },
        { name: 'a', expression: '2' },
      ],
    },
    'computed has "a" twice',
  ],
  [{ computed: [{ name: 'a', expression: 'now()' }] }, 'would go stale'],
  [{ where: { expression: "count(orders) filter (where x = claim('sub')) > 0" } }, 'would go stale'],
  [{ where: { expression: 'count(order) > 0' } }, 'Did you mean "orders"?'],
  [{ where: { not: { expression: 'a ==  1' } } }, 'where.not.expression has an error at position 3'],
] as const)('%j is refused', ([options, message]) => {
  const database = new Database();
  database.define(LINKS);
  const read = () =>
    database
      .table('customers')
      .view()
      .query(options as any)
      .rows();
  expect(read).toThrow(expect.objectContaining({ code: 'BAD_USER_INPUT', message: expect.stringContaining(message) }));
});

test('a filter’s expression works in a named view, in `if`, and in writes by filter', () => {
  const database = new Database();
  database.define(LINKS);
  const [orders, customers] = [database.table('orders'), database.table('customers')];
  customers.addRow('1', { name: 'Ann' });
  orders.insertRows([
    { c: 1, qty: 1 },
    { c: 2, qty: 2 },
    { c: 1, qty: 3 },
  ]);
  expect(() => customers.view().setFilter('f', { expression: 'count(bills) > 0' })).toThrow(
    'no children called "bills"',
  );
  orders.view().setFilter('f', { expression: 'qty > 100' });
  expect(
    orders.updateRows({ expression: "customer.name = 'Ann' and qty < 3" }, { compute: { qty: 'qty + 200' } }).count,
  ).toBe(1);
  expect(orders.view().getView()).toEqual(['c=1 qty=201']);
  expect(() => orders.updateRow('2', { set: {}, if: { expression: 'customer.name is not null' } })).toThrow(
    'does not match',
  );
  expect(orders.deleteRows({ not: { expression: 'qty % 2 = 1' } }).count).toBe(1);
  expect(orders.count).toBe(2);
});
