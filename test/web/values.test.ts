import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Database } from '../../src/index.js';
import { ScrollScale } from '../../src/web/grid/scroll-scale.js';
import { readPageState, writePageState } from '../../src/web/state/page-state.js';
import { editableText, parseCell } from '../../src/web/values/cell-text.js';
import { describeFilter, makeFilter, splitFilter } from '../../src/web/values/filters.js';
import { formatFigure } from '../../src/web/values/format.js';
import { stillHolds } from '../../src/web/values/still-holds.js';

const SEEDED = { seed: 8, numRuns: 300 };
const json = fc.jsonValue({ maxDepth: 2 }).map((value) => JSON.parse(JSON.stringify(value)));

test('the text to edit reads back as the same cell', () => {
  const cell = fc.oneof(
    json,
    json.map((value) => JSON.stringify(value)),
  );
  fc.assert(
    fc.property(cell, (value) => {
      expect(parseCell(editableText(value, 'MIXED'), 'MIXED')).toEqual(value);
    }),
    SEEDED,
  );
});

test.each([
  ['007', 'TEXT', '007'],
  ['12', 'TEXT', '12'],
  ['007', 'MIXED', '007'],
  ['12345678901234567890', 'EMPTY', '12345678901234567890'],
  ['[1e999]', 'JSON', '[1e999]'],
  ['.5', 'NUMBER', 0.5],
  ['2.50', 'NUMBER', 2.5],
  ['"n/a"', 'NUMBER', 'n/a'],
  ['null', 'NUMBER', null],
  ['false', 'BOOLEAN', false],
  ['True', 'BOOLEAN', true],
  [' NO ', 'BOOLEAN', false],
  ['-1,234.50', 'NUMBER', -1234.5],
  ['', 'TEXT', undefined],
] as const)('typing %j in a %s column gives %j', (text, type, cell) => {
  expect(parseCell(text, type)).toBe(cell);
});

test.each(['1,5', 'abc', '1e999', '1e-999', '9007199254740993', ' ', '0,123', 'true'])(
  'a column of numbers refuses %j',
  (text) => {
    expect(() => parseCell(text, 'NUMBER')).toThrow('holds numbers');
  },
);

test.each(['1', 'ture', ' '])('a column of booleans refuses %j', (text) => {
  expect(() => parseCell(text, 'BOOLEAN')).toThrow('holds true and false');
});

test("an edit's condition holds for the cell that was seen, and for no other", () => {
  const cells = [undefined, null, 'null', '', 0, 30, '30', 30.5, -Number.MAX_VALUE, true, false, [1], { a: 1 }];
  const table = new Database().table();
  for (const [at, c] of cells.entries()) table.addRow(String(at), c === undefined ? {} : { c });
  for (const [at, seen] of cells.entries()) {
    const view = table.view().setFilter('seen', stillHolds('c', seen));
    expect(view.rows().map(({ rowId }) => rowId)).toEqual([String(at)]);
  }
});

test('a filter compares numbers as numbers, and text as text', () => {
  expect(makeFilter({ name: 'c', type: 'NUMBER' }, 'eq', '2.50')).toEqual({ column: 'c', eq: 2.5 });
  expect(makeFilter({ name: 'c', type: 'MIXED' }, 'gt', '9')).toEqual({ column: 'c', gt: 9 });
  expect(makeFilter({ name: 'c', type: 'MIXED' }, 'eq', '007')).toEqual({ column: 'c', eq: '007' });
  expect(makeFilter({ name: 'c', type: 'TEXT' }, 'lt', '9')).toEqual({ column: 'c', lt: '9' });
});

test("any object from a link's where gets chips with words on them", () => {
  const parts = fc.dictionary(fc.constantFrom('column', 'eq', 'and', 'or', 'not', 'search', 'toString'), json);
  fc.assert(
    fc.property(parts, (filter) => {
      expect(splitFilter(filter).map((part) => describeFilter(part))).not.toContain('');
    }),
    SEEDED,
  );
  expect(describeFilter({ or: [{ column: 'a', gte: 1, lt: 5 }, { not: { column: 'b', eq: '' } }] })).toBe(
    '(a ≥ 1 and a < 5 or not (b = ""))',
  );
});

test('the URL keeps every part of the state, empty names too', () => {
  const state = {
    table: '',
    view: 'a&b=c#d',
    where: { column: '%', eq: null },
    search: '+ ü',
    orderBy: [],
    total: 'MAX',
    columns: ['b', ''],
    hide: ['"'],
    pin: ['a,b'],
    widths: { a: 90 },
    group: ['a'],
    depth: 2,
    toggled: [[null, 1]],
    pivot: 'b',
    pivotColumn: 'c',
    row: '',
    groupBy: '',
    groupColumn: '__proto__',
    groupTotal: 'MIN',
  } as const;
  expect(readPageState(writePageState(state))).toEqual({ state, problems: [] });
  expect(readPageState('?where=[]&orderBy=[null]&total=toString')).toEqual({
    state: {},
    problems: ['orderBy', 'total'].map((name) => expect.stringContaining(`"${name}" is ignored`)),
    filterProblem: expect.stringContaining('"where" is []'),
  });
});

test('totals are rounded for reading, but a small one is never shown as 0', () => {
  expect([1234567, 1234.5, 0.001234, 1e-9, 1e21, null].map(formatFigure).join(' ')).toBe(
    '1,234,567 1,234.50 0.00123 1E-9 1E21 –',
  );
});

test('for any number of rows, the scrollbar reaches both ends and a small step moves as far as it went', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1000, max: 2 ** 31 }), fc.integer({ min: 10, max: 90 }), (maxTop, percent) => {
      const scale = new ScrollScale(maxTop);
      const top = (maxTop * percent) / 100;
      const scroll = scale.scrollAt(top);
      expect(scale.maxScroll).toBeLessThan(17_000_000);
      expect([scale.topAfter(top, scroll, 0), scale.topAfter(top, scroll, scale.maxScroll)]).toEqual([0, maxTop]);
      expect(scale.topAfter(top, scroll, scroll + 32)).toBeCloseTo(top + 32);
      expect(scale.topAfter(0, 0, scroll)).toBeCloseTo(top);
    }),
    SEEDED,
  );
});
