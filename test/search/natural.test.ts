import { expect, test } from 'vitest';
import { checkParts } from '../../src/engine/commands/check-parts.js';
import { defaultEngineLimits } from '../../src/engine/limits.js';
import { rankByComparing } from '../../src/engine/order/rank-by-comparing.js';
import { sortSlots } from '../../src/engine/order/sort-slots.js';
import { runNow } from '../../src/engine/steps.js';
import { engineOf } from '../../src/library/database.js';
import { randomFrom } from '../support/arbitraries.js';
import { Model } from '../support/model.js';
import { readPausing, tableOf } from './support.js';

const natural = (more = {}): any => ({ orderBy: [{ column: 'x', compare: 'NATURAL', ...more }] });

test('texts sort as people expect, with no value last in both directions', () => {
  const sorted = [2, '10', 'Adam', 'de Vries', 'Émile', 'item2', 'item10', 'Zoe'];
  const { cells } = tableOf([null, ...sorted.toReversed()]);
  expect(cells(natural())).toEqual([...sorted, null]);
  expect(cells(natural({ ascending: false }))).toEqual([...sorted.toReversed(), null]);
});

test('texts that collate alike tie, and the next key decides', () => {
  const { cells } = tableOf(['a01', 'a1', 'a001'].map((x, n) => ({ x, n })));
  expect(cells(natural({ ascending: false }))).toEqual(['a01', 'a1', 'a001']);
  expect(cells({ orderBy: [...natural().orderBy, { column: 'n', ascending: false }] })).toEqual(['a001', 'a1', 'a01']);
});

test('long texts are compared in pieces, however many accents they pile up', () => {
  const start = 'x'.repeat(600);
  const sorted = [
    'a',
    `b${'\u0301\u0316'.repeat(500_000)}`,
    'c',
    start,
    `${start}2`,
    `${start}10`,
    `${start}é`,
    `${start}Z`,
  ];
  expect(
    tableOf(sorted.toReversed())
      .table.view()
      .query(natural())
      .rows()
      .map(({ rowId }) => rowId)
      .join(''),
  ).toBe('76543210');
});

test('the locale picks the alphabet, and locate follows it', () => {
  const { table, cells } = tableOf(['Zoe', 'Örjan', 'Otto', 'item10', 'item2']);
  const locate = (options, value) => table.view().query(options).locate(value);
  expect(cells(natural())).toEqual(['item2', 'item10', 'Örjan', 'Otto', 'Zoe']);
  expect(cells(natural({ locale: 'sv' }))).toEqual(['item2', 'item10', 'Otto', 'Zoe', 'Örjan']);
  expect(['item3', 'ö', 'zz'].map((value) => locate(natural(), value))).toEqual([1, 2, null]);
  expect(['item3', 'ö', 'zz'].map((value) => locate(natural({ locale: 'sv' }), value))).toEqual([1, 4, 4]);
  expect(locate(natural({ ascending: false }), 'item9')).toBe(4);
});

test.for([{ locale: 'xx' }, { locale: 'en_US' }, { locale: '' }, { locale: 5 }, { locale: 'sv', compare: 'TEXT' }])(
  '%j is refused, in a query and in a named view',
  (more) => {
    const { table, cells } = tableOf([]);
    const refusal = expect.objectContaining({ code: 'BAD_USER_INPUT', message: expect.stringContaining('[0].locale') });
    expect(() => cells(natural(more))).toThrow(refusal);
    expect(() => table.view().setOrder(natural(more).orderBy)).toThrow(refusal);
  },
);

test('a named view keeps its locale, and a key that was given none has no such field', () => {
  const view = tableOf([]).table.view();
  view.setOrder([
    { column: 'a', compare: 'NATURAL', locale: 'de-AT' },
    { column: 'b', compare: 'NATURAL' },
    { column: 'c' },
  ]);
  expect(view.order).toStrictEqual([
    { column: 'a', ascending: true, compare: 'NATURAL', locale: 'de-AT' },
    { column: 'b', ascending: true, compare: 'NATURAL' },
    { column: 'c', ascending: true, compare: 'AUTO' },
  ]);
});

test('a dump is restored even if this machine lacks the locale of a view', () => {
  const order = natural({ ascending: true, locale: 'xx' }).orderBy;
  const parts = [
    { type: 'table', table: 't', rowCount: 0, lastGeneratedId: 0 },
    { type: 'view', table: 't', view: 'v', filters: [], order },
  ];
  expect(runNow(checkParts(parts, defaultEngineLimits))[1]).toMatchObject({ order });
});

test.for(['xx', 'not a tag'])('a logged locale that this machine lacks, %j, orders as en', (locale) => {
  const { database, cells } = tableOf(['Zoe', 'Örjan', 'Otto']);
  const keys = natural({ ascending: true, locale }).orderBy;
  engineOf(database)!.apply({ type: 'setOrder', table: 'default', view: 'default', keys });
  expect(cells({})).toEqual(['Örjan', 'Otto', 'Zoe']);
});

test.for([0, 4000])('an order that is built while rows are written at every pause is right from row %i', (offset) => {
  const random = randomFrom(offset);
  const anyRow = () => ({
    x: [null, random(50)][random(20)] ?? `${['a', 'Å', 'z', 'Ä0', 'ä'][random(5)]}${random(900)}`,
  });
  const rows = Array.from({ length: 14_000 }, anyRow);
  const { database, table } = tableOf(rows);
  const model = new Model();
  model.transact(rows.map((columns, at) => ({ rowId: String(at), columns })));
  const atPause = () => {
    for (let count = 0; count < 20; count++) {
      const [rowId, columns] = [String(random(15_000)), anyRow()];
      table.addRow(rowId, columns);
      model.rows.set(rowId, columns);
    }
  };
  const options = natural({ locale: 'sv' });
  const { answer, pauses } = readPausing(database, options, (view) => view.rows({ offset, limit: 900 }), { atPause });
  expect(answer).toEqual(model.view(options).rows.slice(offset, offset + 900));
  expect(pauses).toBeGreaterThan(0);
});

test('a sort compares distinct texts, and not rows', () => {
  const { database } = tableOf(Array.from({ length: 20_000 }, (_, at) => `item${(at * 7) % 50}`));
  const column = engineOf(database)!.tables.get('default')!.store.columns.get('x')!;
  const slots = Int32Array.from({ length: 20_000 }, (_, at) => at);
  // Sorting as many texts as there are rows would pause dozens of times.
  expect([...sortSlots(slots, [{ column, ascending: true, compare: 'NATURAL' }])].length).toBeLessThan(5);
  expect([slots[0], slots[400], slots.at(-1)].map((slot) => column.text(slot!))).toEqual(['item0', 'item1', 'item49']);
});

test('ranks by comparing are those of a plain sort, at every length', () => {
  const random = randomFrom(1);
  for (let length = 0; length < 70; length++) {
    const numbers = Array.from({ length }, (_, at) => (length % 3 === 0 ? at >> 1 : random(20)));
    const distinct = [...new Set(numbers)].toSorted((a, b) => a - b);
    const ranks = runNow(rankByComparing(numbers.map(String), (a, b) => Number(a) - Number(b)));
    expect([...ranks]).toEqual(numbers.map((number) => distinct.indexOf(number)));
  }
});
