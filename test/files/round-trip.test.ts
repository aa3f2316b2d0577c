import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { RowcastError } from '../../src/engine/errors.js';
import { RowSnapshot } from '../../src/engine/storage/row-snapshot.js';
import { RowStore } from '../../src/engine/storage/row-store.js';
import { canonicalJson } from '../../src/engine/values/text.js';
import { planExport } from '../../src/files/write/export-plan.js';
import { writeRows } from '../../src/files/write/write-rows.js';
import { read } from './read.js';

const RUNS = { seed: 5, numRuns: 300 };
const textOf = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units) });
const awkwardText = textOf(...'a é 😀 " , ; | \\ { ] : 0 1 . NaN'.split(' '), ' ', '\t', '\r', '\n', '\u00a0');
const number = fc.oneof(fc.integer(), fc.double({ noNaN: true, noDefaultInfinity: true })).map((value) => value + 0);

function exported(rows, format, names: string[] = []) {
  const store = new RowStore();
  for (const [at, row] of rows.entries()) store.put(String(at), row);
  const columns = names.map((name) => ({ name, type: store.columns.get(name)?.type ?? 'EMPTY' }));
  const plan = planExport({ format }, { name: columns, table: columns });
  return [...writeRows(new RowSnapshot(store, Int32Array.from(rows.keys())), plan)].join('');
}

test.each(['json', 'ndjson'])('a %s export imports as the same cells', (format) => {
  const name = fc.oneof(fc.constantFrom('__proto__', '10', '', ' a'), awkwardText);
  const lookalike = fc.constantFrom('007', 'NA', 'true', '1/2/2000', '9007199254740993', '\ud800', '\u2028');
  const row = fc.dictionary(name, fc.oneof(fc.jsonValue({ maxDepth: 3 }), number, awkwardText, lookalike));
  fc.assert(
    fc.property(fc.array(row), (rows: any) => {
      const again = read(exported(rows, format), { filename: `table.${format}` }).rows;
      expect(canonicalJson(again)).toBe(canonicalJson(rows));
    }),
    RUNS,
  );
});

const tables = fc.array(
  fc.record(
    {
      // One letter keeps the column from being all numerals, and the cell from starting a formula.
      text: fc.tuple(fc.constantFrom('', ' ', '"'), awkwardText).map(([start, rest]) => `${start}x${rest}`),
      number,
      flag: fc.boolean(),
    },
    { requiredKeys: ['number'], noNullPrototype: true },
  ),
);

test('a CSV export of columns of one type each imports as the same cells', () => {
  fc.assert(
    fc.property(tables, (rows) => {
      expect(read(exported(rows, 'csv', ['text', 'number', 'flag'])).rows).toEqual(rows);
    }),
    RUNS,
  );
});

test('any text comes back from a CSV export as it was, and no cell starts a formula', () => {
  const pieces = [...'\' = + - @ " , 1 0 . x ＝'.split(' '), ' ', '\t', '\n'];
  const lookalike = fc.constantFrom(
    ...'7 007 1.10 1,234 -5 +34 1e3 true NA -- \\N 1/2/2000 2000-01-31 2000-01-31T10:00Z 9:30 Jan-24 01.2024'.split(
      ' ',
    ),
    '2000-01-31 10:00',
    '2000-01-31T10:00:00.5Z',
    ' 7',
  );
  const text = fc.oneof(lookalike, lookalike, textOf(...pieces), fc.constantFrom('', 'May'));
  fc.assert(
    fc.property(fc.array(fc.tuple(text, text), { minLength: 1, maxLength: 3 }), (pairs) => {
      const rows = pairs.map(([a, b], n) => ({ n, a, '=b': b }));
      const file = exported(rows, 'csv', ['n', 'a', '=b']);
      expect(read(file).rows).toEqual(rows);
      const texts = pairs.map(([a, b]) => ({ a, '=b': b })).filter((row) => row.a || row['=b']);
      expect(read(exported(texts, 'csv', ['a', '=b'])).rows).toEqual(texts);
      expect(
        parse(file)
          .flat()
          .filter((cell) => /^\s*[=+\-@＝]/.test(cell)),
      ).toEqual([]);
    }),
    { ...RUNS, numRuns: 2000 },
  );
});

test('any way of saving a table gives the same rows', () => {
  const style = fc.record({
    delimiter: fc.constantFrom(',', ';', '\t', '|'),
    lineEnds: fc.array(fc.constantFrom('\n', '\r\n', '\r', '\n\n'), { minLength: 1 }),
    encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be'),
    title: fc.constantFrom('', 'Monthly report\n\n'),
    trailing: fc.nat(2),
  });
  fc.assert(
    fc.property(tables, style, (rows, { delimiter, lineEnds, encoding, title, trailing }) => {
      const records = [['text', 'number', 'flag'], ...rows.map((row) => [row.text, row.number, row.flag])];
      const lines = records.map((cells, at) => {
        const quoted = cells.map((cell) => (typeof cell === 'string' ? `"${cell.replaceAll('"', '""')}"` : cell));
        return quoted.join(delimiter) + delimiter.repeat(trailing) + lineEnds[at % lineEnds.length];
      });
      expect(read(iconv.encode(title + lines.join(''), encoding, { addBOM: true })).rows).toEqual(rows);
    }),
    RUNS,
  );
});

test('any bytes give rows or a refusal, never a crash', () => {
  const pieces = '" , ; { } [ ] "a": -- Mär DR : \\ a 1 0 . - / e NA $ ( ) é sep= 1/2/2000 10:00'.split(' ');
  const file = fc.oneof(
    fc.uint8Array(),
    fc.string({ unit: fc.constantFrom(...pieces, '\n', '\r', '\t', ' ', '  '), size: 'medium' }),
  );
  const options = fc.record(
    {
      type: fc.constantFrom(['number'], ['date'], ['boolean']),
      decimal: fc.constantFrom('point', 'comma'),
      dateOrder: fc.constantFrom('dmy', 'ymd'),
      header: fc.constantFrom('none', '2'),
      quote: fc.constantFrom('none', '«'),
      delimiter: fc.constantFrom(' ', '§', '.', 'spaces'),
      skipLines: fc.constantFrom('1', '-1', '2..-2'),
      null: fc.constant(['1']),
      flatten: fc.constant(true),
    },
    { requiredKeys: [] },
  );
  fc.assert(
    fc.property(file, options, (content, given) => {
      let outcome;
      try {
        outcome = read(content, given).rows;
      } catch (error) {
        outcome = error;
      }
      expect(outcome).toBeInstanceOf(Array.isArray(outcome) ? Array : RowcastError);
    }),
    { ...RUNS, numRuns: 2000 },
  );
});
