import { CommandBuilder } from '../../src/engine/commands/command-builder.js';
import { defaultEngineLimits } from '../../src/engine/limits.js';

const commands = new CommandBuilder(defaultEngineLimits);
const NOON = Date.UTC(2026, 0, 31, 12);

const SHOP = [
  {
    table: 'customers',
    columns: [
      { name: 'email', required: true, type: 'TEXT', label: 'E-mail' },
      { name: 'number', autoNumber: {} },
      {
        name: 'owed',
        expression: "sum(orders.total) filter (where status = 'open')",
        format: { style: 'currency', currency: 'EUR' },
        style: "case when owed > 10 then 'bad' end",
      },
    ],
    keys: [{ name: 'email', columns: ['email'], ignoreCase: true }],
    rowStyle: "case when count(orders) = 0 then 'muted' end",
  },
  {
    table: 'orders',
    columns: [
      { name: 'line', autoNumber: { within: ['email'] } },
      { name: 'status', default: "'open'" },
      { name: 'made', default: "claim('sub') || ' ' || now()" },
      { name: 'total', expression: 'round(price * coalesce(qty, 1), 2)' },
      { name: 'buyer', expression: 'upper(customer.name)' },
    ],
    links: [
      {
        name: 'customer',
        columns: ['email'],
        parent: 'customers',
        parentKey: 'email',
        mustExist: true,
        onDelete: 'CASCADE',
        onUpdate: 'CASCADE',
      },
    ],
    checks: [{ name: 'positive', expression: 'price > 0', message: 'A price must be above 0.' }],
    access: [{ role: 'buyer', read: "email = claim('sub')", write: "email = claim('sub')", hide: ['margin'] }],
    audit: { into: 'changes', columns: ['price', 'email'] },
  },
  {
    table: 'notes',
    links: [
      { name: 'order', columns: ['orderId'], parent: 'orders', onDelete: 'CLEAR' },
      { name: 'reply', columns: ['replyTo'], parent: 'notes', children: 'replies', onDelete: 'RESTRICT' },
    ],
  },
  { table: 'feed', keep: { rows: 3, column: 'at', seconds: 60 } },
  { table: 'blank', rowStyle: "'good'" },
];

const RESTORED = [
  {
    type: 'table',
    table: 'restored',
    rowCount: 1,
    lastGeneratedId: 7,
    columnOrder: ['z', 'n'],
    highest: [['n', 40]],
    definition: {
      table: 'restored',
      columns: [
        { name: 'n', autoNumber: {} },
        { name: 'twice', expression: 'n * 2' },
      ],
    },
  },
  {
    type: 'view',
    table: 'restored',
    view: 'v',
    filters: [{ filterId: 'f', where: { expression: 'twice > 1' } }],
    order: [],
  },
  { type: 'rows', table: 'restored', rows: [{ rowId: '1', columns: { n: 4, z: null } }] },
];

/**
 * All that format 2 adds, each with the code that it is refused with, if any. The stored fixtures were
 * made from these, so they never change.
 */
export function commandsOfFormat2(): [command: any, refusal?: string][] {
  const insert = (table, rows, more = {}) => ({ type: 'putRows', table, rowIds: null, rows, ...more });
  const write = (...writes) => commands.transact(writes);
  const asAda = { at: NOON, room: 1e6, role: 'buyer', claims: { sub: 'ada@x' } };
  const follow = (from, to, more) => ({
    type: 'follow',
    source: 'rowcast_0123456789abcdef',
    tables: ['pg', 'pg2'],
    from,
    to,
    changes: [],
    ...more,
  });
  const putInPg = (rowIds, rows) => ({ action: 'put', table: 'pg', rowIds, rows });
  const transaction = follow('0/10', '0/20', {
    changes: [
      { action: 'update', table: 'pg', rowId: '1', set: { code: 'A' } },
      { action: 'update', table: 'pg', rowId: '4', was: '2', set: { id: 4 } },
      { action: 'delete', table: 'pg', rowId: '3' },
      { action: 'put', table: 'pg2', rowIds: ['[1,"a"]'], rows: [{ code: 'b' }] },
    ],
  });
  const all: [any, string?][] = [
    [commands.define(structuredClone(SHOP))],
    [
      insert(
        'customers',
        [
          { name: 'Ada', email: 'ada@x' },
          { name: 'Bo', email: 'bo@x' },
          { name: 'Cy', email: 'cy@x' },
        ],
        { reportsIds: true, columnOrder: ['name', 'email'] },
      ),
    ],
    [insert('customers', [{ email: 'ADA@x' }]), 'CONSTRAINT_FAILED'],
    [
      insert('orders', [
        { email: 'bo@x', price: 2.5, qty: 3 },
        { email: 'bo@x', price: 4, margin: 1 },
        { email: 'cy@x', price: 1 },
      ]),
    ],
    [
      {
        ...write({ table: 'orders', rowId: 'a', columns: { email: 'ada@x', price: 9 }, ifAbsent: true }),
        stamp: asAda,
      },
    ],
    [{ ...write({ table: 'orders', rowId: 'b', columns: { email: 'bo@x', price: 9 } }), stamp: asAda }, 'FORBIDDEN'],
    [
      {
        ...commands.updateRows(
          'orders',
          { expression: 'price > 3' },
          { set: { qty: 2 }, compute: { price: 'price + 1' } },
        ),
        stamp: asAda,
      },
    ],
    [
      {
        ...write({ table: 'orders', rowId: 'a', compute: { copy: 'customer.name' } }),
        stamp: { unreadable: ['customers'] },
      },
      'FORBIDDEN',
    ],
    [{ ...insert('orders', [{ email: 'bo@x', price: 1 }]), stamp: { room: 10 } }, 'LIMIT_EXCEEDED'],
    [write({ table: 'orders', rowId: '1', set: { price: 0 } }), 'CONSTRAINT_FAILED'],
    [write({ table: 'customers', rowId: '2', compute: { email: "'new.' || email" } })],
    [insert('notes', [{ orderId: 3 }, { replyTo: 1 }])],
    [write({ table: 'notes', rowId: '1', delete: true }), 'CONSTRAINT_FAILED'],
    [commands.deleteRows('customers', { column: 'name', eq: 'Cy' })],
    [commands.dropTable('customers'), 'CONFLICT'],
    [commands.setFilter({ table: 'orders', view: 'large' }, 'f', { expression: 'customer.owed > 10' })],
    [
      insert(
        'feed',
        [0, 0, 0, 0].map((_, at) => ({ at: NOON - (3 - at) * 40_000 })),
      ),
    ],
    [commands.setOrder({ table: 'customers', view: 'byName' }, [{ column: 'name', compare: 'NATURAL', locale: 'sv' }])],
    [{ type: 'expire', table: 'feed', rowIds: ['2', '3'] }],
    [insert('sheet', [{ a: 1, b: 2 }, { c: 3 }], { columnOrder: ['c', 'b', 'a'] })],
    [insert('sheet', [{ a: 4, d: 5, c: 6 }], { replace: true, columnOrder: ['d', 'a', 'c'] })],
    [commands.define([{ table: 'sheet', columns: [{ name: 'sum', expression: 'a + c' }], rowStyle: "'good'" }])],
    [commands.define([{ table: 'sheet', rowStyle: null }])],
    [{ type: 'restore', parts: structuredClone(RESTORED) }],
    [insert('restored', [{}])],
    [follow(null, '0/0', { keys: [[['id'], ['code']], []] })],
    [
      follow('0/0', '0/10', {
        layout: 'digest',
        changes: [
          { action: 'clear', table: 'pg' },
          putInPg(
            ['1', '2', '3'],
            ['a', 'b', 'c'].map((code, at) => ({ id: at + 1, code, tags: [code] })),
          ),
        ],
      }),
    ],
    [
      commands.define([
        { table: 'pg', keys: [{ name: 'code', columns: ['code'] }] },
        {
          table: 'pg2',
          links: [{ name: 'up', columns: ['code'], parent: 'pg', parentKey: 'code' }],
          columns: [{ name: 'id', expression: 'up.id' }],
        },
      ]),
    ],
    [transaction],
    [transaction, 'CONFLICT'],
    [insert('pg', [{}]), 'FORBIDDEN'],
  ];
  return all.map(([command, refusal]) => [{ stamp: { at: NOON, room: 1e6 }, ...command }, refusal]);
}
