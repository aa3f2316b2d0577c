import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromClipboard, toClipboard } from '../../src/web/values/clipboard.js';
import { arrange, moveColumn } from '../../src/web/values/columns.js';
import { displayOf, styleOf } from '../../src/web/values/display.js';
import { readTicks, ticksFilter } from '../../src/web/values/header-filters.js';

const SEEDED = { seed: 18, numRuns: 300 };
const column = (name, more = {}) => ({ name, label: name, type: 'NUMBER' as const, isComputed: false, ...more });

test('any texts come back from the clipboard as they went, and none of them starts a formula there', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a \t\n\r"\'=+-@'.split('')), maxLength: 4 });
  const grid = fc
    .integer({ min: 1, max: 3 })
    .chain((width) => fc.array(fc.array(text, { minLength: width, maxLength: width }), { minLength: 1 }));
  fc.assert(
    fc.property(grid, (texts) => {
      expect(fromClipboard(toClipboard(texts))).toEqual(texts);
      expect(toClipboard([[texts[0][0]]])).not.toMatch(/^"?\s*[=+\-@]/);
    }),
    SEEDED,
  );
  expect(toClipboard([[-5, '-5', null, undefined, { a: [1] }]])).toBe('-5\t\'-5\t\t\t{"a":[1]}');
});

test("a spreadsheet's clipboard is read with its quotes and its last line end", () => {
  expect(fromClipboard('a\t"two\nlines"\r\n5" nail\t"Hi" she said\r\n')).toEqual([
    ['a', 'two\nlines'],
    ['5" nail', '"Hi" she said'],
  ]);
});

test('a moved column takes the place of the one it is dropped on, from any arrangement', () => {
  const names = 'abcde'.split('');
  const columns = names.map((name) => column(name));
  const name = fc.constantFrom(...names);
  fc.assert(
    fc.property(fc.shuffledSubarray(names), name, name, (first, moved, to) => {
      const order = (state) => arrange(columns, state).map((each) => each.name);
      const before = order({ columns: first });
      const after = order(moveColumn(columns, { columns: first }, moved, to));
      expect(after.indexOf(moved)).toBe(before.indexOf(to));
      expect(after.filter((each) => each !== moved)).toEqual(before.filter((each) => each !== moved));
    }),
    SEEDED,
  );
});

test('ticked values are read back from their filter, and from no other', () => {
  for (const keys of [['a', 2], [null], ['a', null]]) {
    expect(readTicks(ticksFilter({ column: 'c', keys })!)).toEqual({ column: 'c', keys });
  }
  expect(readTicks({ column: 'c', hasValue: true })).toBeUndefined();
  expect(
    readTicks({
      or: [
        { column: 'c', in: [1] },
        { column: 'd', hasValue: false },
      ],
    }),
  ).toBeUndefined();
});

test.each([
  [column('price'), 2, 1234.5, '1,234.50'],
  [column('price'), 17, 0.1 + 0.2, '0.3000'],
  [column('price'), 17, 0.00001234, '0.0000123'],
  [column('price'), 0, null, ''],
  [column('Release year'), 0, 1999, '1999'],
  [column('customerId'), 0, 1234, '1234'],
  [column('paid'), 0, 1234, '1,234'],
  [column('title', { type: 'MIXED' }), 0, 2012, '2012'],
  [column('price', { format: { style: 'currency', currency: 'EUR' } }), 0, 1234.5, '€1,234.50'],
  [column('price', { format: { style: 'nonsense' } }), 1, 1234.5, '1,234.5'],
  [column('at', { type: 'TEXT', format: { dateStyle: 'medium' } }), 0, '2001-01-31T23:59', 'Jan 31, 2001'],
  [column('at', { type: 'TEXT', format: { dateStyle: 'medium' } }), 0, 'soon', 'soon'],
])('%j with %d decimals shows %j as %j', (shown, decimals, cell, text) => {
  expect(displayOf(shown, decimals)(cell)).toBe(text);
});

test('an unknown style is none', () => {
  expect(['good', 'purple', null].map(styleOf)).toEqual(['good', undefined, undefined]);
});
