import { expect, test } from 'vitest';
import { Database } from '../../src/index.js';

function shop() {
  const database = new Database();
  database.define([
    { table: 'customers', keys: [{ name: 'mail', columns: ['mail', 'site'], ignoreCase: true }] },
    { table: 'orders', links: [{ name: 'customer', columns: ['by', 'site'], parent: 'customers', parentKey: 'mail' }] },
  ]);
  const [customers, orders] = [database.table('customers'), database.table('orders')];
  customers.addRows([
    { rowId: 'a', columns: { mail: 'Ann@x', site: 1 } },
    { rowId: 'b', columns: { mail: null, site: 1 } },
  ]);
  orders.insertRows([
    { by: 'ANN@X', site: '1' },
    { by: null, site: 1 },
    { by: 'ann@x', site: 2 },
  ]);
  return { customers, orders };
}

test('parents, children and keys match by text, in the key’s case, and never on null', () => {
  const { customers, orders } = shop();
  orders.view().filterWhere('site', 'no named view has a say');
  expect(['1', '2', '3', 'absent'].map((rowId) => orders.parent(rowId, 'customer')?.rowId)).toEqual([
    'a',
    undefined,
    undefined,
    undefined,
  ]);
  expect(['a', 'b', 'absent'].map((rowId) => customers.children(rowId, 'orders').count)).toEqual([1, 0, 0]);
  expect(customers.rowByKey('mail', ['ann@X', '1'])?.rowId).toBe('a');
  expect(customers.rowByKey('mail', [null, 1])).toBeNull();
});

test('a wrong link or key is refused with the likely one', () => {
  const { customers, orders } = shop();
  expect(() => orders.parent('1', 'custmer')).toThrow('Did you mean "customer"?');
  expect(() => customers.children('a', 'customer')).toThrow('It has "orders".');
  expect(() => customers.rowByKey('mial', ['a', 1])).toThrow('Did you mean "mail"?');
  expect(() => customers.rowByKey('mail', ['a'])).toThrow('which has 2');
});
