import { expect, test } from 'vitest';
import { engineOf } from '../../src/library/database.js';
import { contentsOf } from '../support/replicas.js';
import { computed, databaseWith, outcomeOf } from './support.js';

const shop = () =>
  databaseWith(
    [
      { table: 'people', keys: [{ name: 'email', columns: ['email'] }], audit: { into: 'log' } },
      {
        table: 'orders',
        links: [{ name: 'buyer', columns: ['email'], parent: 'people', parentKey: 'email' }],
        columns: computed({ name: 'buyer.name' }),
      },
    ],
    { people: { ada: { email: 'a', n: 1 }, bo: { email: 'A', n: 'x' } }, orders: { o1: { email: 'z' } } },
  );
const t = (parts) => [{ table: 't', ...parts }];
const column = (fields) => t({ columns: [{ name: 'c', ...fields }] });
const toPeople = { name: 'to', columns: ['c'], parent: 'people' };
const link = (fields, parts = {}) => t({ links: [{ ...toPeople, ...fields }], ...parts });
const people = (parts) => [{ table: 'people', ...parts }];
const many = (length, make) => Array.from({ length }, (_, at) => make(`n${at}`));

const CASES: Record<string, [unknown, string][]> = {
  BAD_USER_INPUT: [
    [{}, 'tables must be a list'],
    [[{}], 'tables[0].table must be a string'],
    [[{ table: 't' }, { table: 't' }], 'tables has "t" twice'],
    [t({ colums: [] }), 'tables[0] has no field "colums"'],
    [t({ columns: [{ name: 'c' }, { name: 'c' }] }), 'tables[0].columns has "c" twice'],
    [column({ type: 'DATE' }), 'type must be one of NUMBER, TEXT, BOOLEAN, JSON'],
    [column({ required: 1 }), 'required must be true or false'],
    [column({ expression: 'a +' }), 'tables[0].columns[0].expression has an error at position 4'],
    [column({ expression: '1', default: '2' }), 'has both expression and default'],
    [column({ autoNumber: {}, type: 'TEXT' }), 'its type must be NUMBER'],
    [column({ autoNumber: { within: ['c'] } }), 'names the numbered column itself'],
    [column({ format: { style: 'currency' } }), 'is not a set of options for Intl.NumberFormat'],
    [column({ expression: 'now()' }), 'now() is allowed only in defaults and compute'],
    [column({ style: "claim('sub')" }), 'claim() is allowed only in defaults, compute and access rules'],
    [t({ access: [{ role: 'r', read: 'at < now()' }] }), 'The read rule for role "r" of table "t" has an error'],
    [t({ columns: computed({ a: 'b', b: 'a' }) }), '"a" of "t" reads "b" of "t" reads "a" of "t"'],
    [people({ columns: computed({ name: 'max(orders.name)' }) }), 'A computed column cannot depend on itself'],
    [people({ columns: computed({ c: 'count(ordrs)' }) }), 'no children called "ordrs". Did you mean "orders"?'],
    [people({ columns: computed({ c: 'sum(orders[0])' }) }), 'sum needs a column of the children'],
    [link({ parent: 't' }, { rowStyle: `${'to.'.repeat(17)}c` }), 'A chain may follow at most 16 links'],
    [link({}, { rowStyle: many(257, (name) => `to.${name}`).join(' or ') }), 'follow links at most 256 times'],
    [t({ keys: [{ name: 'k', columns: [] }] }), 'columns is empty. Name a column.'],
    [link({ columns: ['a', 'b'] }), 'has several columns, so it needs a parentKey'],
    [link({ parentKey: 'emial' }), 'which table "people" lacks. Did you mean "email"?'],
    [link({ parentKey: 'email', columns: ['a', 'b'] }), 'has 2 columns, but the key "email" has 1'],
    [link({ children: 'orders' }), 'both call their rows "orders" in table "people"'],
    [link({ onDelete: 'DROP' }), 'onDelete must be one of NONE, CLEAR, RESTRICT, CASCADE'],
    [link({ onDelete: 'CLEAR' }, { columns: computed({ c: '1' }) }), 'would write to "c", which is computed'],
    [link({ parent: 'log', onDelete: 'CASCADE' }), 'cannot clear or cascade, since table "log" holds an audit trail'],
    [t({ audit: { into: 't' } }), 'Table "t" holds an audit trail, so it cannot have one'],
    [t({ keep: {} }), 'keep sets no bound'],
    [t({ keep: { rows: 0 } }), 'keep.rows is 0'],
    [t({ keep: { seconds: 5 } }), 'needs column and seconds together'],
  ],
  LIMIT_EXCEEDED: [
    [t({ columns: many(2001, (name) => ({ name })) }), 'has 2001 items. Give at most 2000'],
    [t({ checks: many(201, (name) => ({ name, expression: 'true' })) }), 'has 201 items. Give at most 200'],
    [t({ keys: [{ name: 'k', columns: many(17, String) }] }), 'has 17 items. Give at most 16'],
    [column({ label: 'x'.repeat(1_000_000) }), 'Define at most 1000000 in one commit'],
  ],
  CONFLICT: [
    [people({ columns: computed({ n: '1' }) }), 'Row "ada" of table "people" has a stored cell in "n"'],
    [people({ keys: null }), 'Link "buyer" of table "orders" needs the key "email" of table "people"'],
    [[{ table: 'orders', links: null }], 'The expression of column "name" of table "orders" needs the link "buyer"'],
  ],
  CONSTRAINT_FAILED: [
    [people({ columns: [{ name: 'age', required: true }] }), 'Row "ada" of table "people" has no value in "age"'],
    [people({ columns: [{ name: 'n', type: 'NUMBER' }] }), 'Row "bo" of table "people" must have a number in "n"'],
    [
      people({ keys: [{ name: 'email', columns: ['email'], ignoreCase: true }] }),
      'Row "bo" of table "people" has the same "email" as row "ada"',
    ],
    [people({ checks: [{ name: 'big', expression: 'n > 1' }] }), 'Row "ada" of table "people" fails the check "big".'],
    [
      people({ checks: [{ name: 'big', expression: 'n > 1', message: 'Too small.' }] }),
      'Row "ada" of table "people" fails the check "big": Too small.',
    ],
    [
      [{ table: 'orders', links: [{ ...toPeople, name: 'buyer', columns: ['email'], mustExist: true }] }],
      'Row "o1" of table "orders" must have a parent through link "buyer"',
    ],
  ],
};

test.for(
  Object.entries(CASES).flatMap(([code, cases]) => cases.map(([tables, message]) => ({ code, tables, message }))),
)('$code: $message', ({ code, tables, message }) => {
  const database = shop();
  const engine = engineOf(database)!;
  const stateOf = () => [engine.version, engine.indexes.heldCount, contentsOf(engine)];
  const before = stateOf();
  expect(outcomeOf(() => database.define(tables as any))).toMatchObject({
    code,
    message: expect.stringContaining(message),
  });
  expect(stateOf()).toEqual(before);
});

test.for([
  ['people', 'Link "buyer" of table "orders" needs table "people".'],
  ['log', 'The audit trail of table "people" needs table "log".'],
])('table %s cannot be dropped while it is needed', ([name, message]) => {
  const outcome = outcomeOf(() => shop().table(name).drop());
  expect(outcome).toMatchObject({ code: 'CONFLICT', message: expect.stringContaining(message!) });
});

test.for([
  ['people', { not: { expression: 'count(orders) > 0' } }],
  ['orders', { expression: 'buyer.n is null' }],
] as const)('a link stays while a named view of %s needs it', ([table, where]) => {
  const database = shop();
  const view = database.table(table).view('some').setFilter('f', where);
  const shown = view.getView();
  const unlink = () => database.define([{ table: 'orders', links: null, columns: null }]);
  const refusal = {
    code: 'CONFLICT',
    message: `A filter of view "some" of table "${table}" needs the link "buyer" of table "orders". Change or drop that view first.`,
  };
  expect(outcomeOf(unlink)).toMatchObject(refusal);
  if (table === 'people') expect(outcomeOf(() => database.table('orders').drop())).toMatchObject(refusal);
  database.define([{ table: 'orders', rowStyle: "'good'" }]);
  expect(view.getView()).toEqual(shown);
  view.clearFilters();
  unlink();
  expect(database.table('orders').definition.links).toBeUndefined();
});

test('dropping every table frees every index', () => {
  const database = shop();
  for (const name of ['orders', 'people', 'log']) database.table(name).drop();
  expect([database.tables, engineOf(database)!.indexes.heldCount]).toEqual([[], 0]);
});
