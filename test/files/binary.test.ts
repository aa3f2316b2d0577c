import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { writeParquet } from '../../src/files/binary/parquet/write-parquet.js';
import { readAny } from './read.js';
import { workbookOf } from './workbook.js';

const sample = (name) => readFileSync(new URL(`samples/${name}`, import.meta.url));
const valuesOf = ({ rows, columns }) => columns.map(({ name }) => [name, rows.map((row) => row[name])]);

test.each(['types.parquet', 'types-lz4.parquet', 'types.arrow', 'types-stream.arrows'])(
  '%s loses no digit',
  async (name) => {
    const file = await readAny(sample(name));
    expect(valuesOf(file)).toEqual([
      ['id', ['1', '9007199254740993', null]],
      ['n', [1, -2, 3]],
      ['u', ['18446744073709551615', '0', null]],
      ['price', [0.3, -12.5, null]],
      ['exact', ['12345678901234567890.123456789', '-0.000000001', null]],
      ['single', [0.1, null, null]],
      ['day', ['2024-02-29', '1969-12-31', null]],
      ['at', ['2023-11-14T22:13:20.123456789Z', '1969-12-31T23:59:59.999999999Z', '1970-01-01T00:00:00.000000000Z']],
      ['local', ['2024-01-31T14:05:00', null, null]],
      ['clock', ['09:30:00', '23:59:59', null]],
      ['kind', ['a', 'é', 'a']],
      ['blob', ['b2s=', '/wA=', null]],
      ['tags', [[1.5, null], [], null]],
      ['req', [{ ms: 100, on: '2024-01-01' }, { ms: 9, on: null }, null]],
      ['map', [{ k: 1 }, {}, null]],
      ['__proto__', [true, false, null]],
      ['pad', ['abc'.repeat(60), '', null]],
    ]);
    expect(file.notes.map((note) => /"(\w+)"/.exec(note)![1])).toEqual(['id', 'u', 'exact', 'single', 'blob']);
  },
);

test('the options for any format apply to Parquet, whose messages count rows', async () => {
  const { rows, rowIds } = await readAny(sample('types.parquet'), {
    flatten: true,
    id: 'n',
    dropId: true,
    type: ['id=number'],
  });
  expect(rowIds).toEqual(['1', '-2', '3']);
  expect(rows[1]).toMatchObject({ id: 2 ** 53, 'req.ms': 9 });
  expect(rows[1]).not.toHaveProperty('n');
  await expect(readAny(sample('types.parquet'), { id: 'kind' })).rejects.toThrow('Row 3 repeats the id "a" of row 1');
});

describe('a workbook', () => {
  test('gives its first visible sheet, below a title, with real dates and with text as text', async () => {
    const file = await readAny(sample('report.xlsx'), { skipLines: '-1' });
    expect(Object.fromEntries(valuesOf(file))).toEqual({
      name: [' Ada ', 'a<b&"c"', 'NA'],
      day: ['2024-02-29', '1999-12-31', null],
      at: ['2024-01-31T14:05:07', '2024-02-01T00:00:01', undefined],
      clock: ['09:30:00', '23:59:59', undefined],
      took: ['25:10:00', '00:05:00', undefined],
      zip: ['00501', '10115', undefined],
      code: ['007', '1/2/2000', '12'],
      n: [1.1, null, 3],
      ok: [true, false, undefined],
    });
    expect(file.notes.join('\n')).toMatch(/"Sales & more" was read.*Row 3 was taken.*"#DIV\/0!" in row 5/s);
    expect(file.placeOf(0)).toBe('row 4');
  });

  test('gives another sheet by name or number, and lists them for one that it lacks', async () => {
    const [named, numbered] = await Promise.all(
      ['other', '3'].map((sheet) => readAny(sample('report.xlsx'), { sheet })),
    );
    expect([named!.rows, numbered!.rows]).toEqual([[{ k: 5 }], [{ k: 5 }]]);
    await expect(readAny(sample('report.xlsx'), { sheet: 'x' })).rejects.toThrow('"Secret", "Sales & more", "Other"');
  });

  test('may have no cell addresses, long numbers, early dates, totals and formulas with no result', async () => {
    const text = (value) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
    const { rows, notes } = await readAny(
      workbookOf([
        text('id') + text('at'),
        '<c><v>12345678901234567891</v></c><c s="1"><v>1</v></c>',
        '<c><v>7</v></c><c s="1"><v>45322.5000014236</v></c>',
        `${text('Total')}<c><f>SUM(B2:B3)</f></c><c><v>1</v></c>`,
      ]),
    );
    expect(rows.slice(0, 2)).toEqual([
      { id: '12345678901234567891', at: '1900-01-01' },
      { id: 7, at: '2024-01-31T12:00:00.123' },
    ]);
    expect(notes.join('\n')).toMatch(
      /formulas such as the one in B4.*Row 4 looks like a row of totals.*--skip-lines -1/s,
    );
  });
});

test('gzip is unpacked, whatever is inside, and the name under .gz hints at the format', async () => {
  expect((await readAny(gzipSync('a,b\n1,x'))).rows).toEqual([{ a: 1, b: 'x' }]);
  expect((await readAny(gzipSync('a\nx,y\nz,w'), { filename: 'a.tsv.gz' })).rows).toEqual([{ a: 'x,y' }, { a: 'z,w' }]);
  expect((await readAny(gzipSync(sample('types.arrow')))).rows).toHaveLength(3);
});

describe('a small file that unpacks past a limit is refused', () => {
  const limitOf = (file, limits) => readAny(file, {}, limits).catch((error) => error.details.limit);
  const small = { maxUnpackedBytes: 100_000 };
  const longCell = `<c t="inlineStr"><is><t>${'x'.repeat(200_000)}</t></is></c>`;

  test('by its bytes', async () => {
    const parquet = Buffer.from(await writeParquet([{ name: 'a', values: ['x'.repeat(200_000)] }]));
    const files = [gzipSync(Buffer.alloc(200_000, 'a\n')), workbookOf([longCell]), parquet];
    expect(files.every(({ length }) => length < 20_000)).toBe(true);
    expect(await Promise.all(files.map((file) => limitOf(file, small)))).toEqual(files.map(() => 'maxImportBytes'));
    expect(await limitOf(sample('types.arrow'), { maxUnpackedBytes: 100 })).toBe('maxImportBytes');
  });

  test('also if it lies about them', async () => {
    await expect(readAny(workbookOf([longCell], 1000), {}, small)).rejects.toThrow(
      'cannot be read as an Excel workbook',
    );
  });

  test('by its rows', async () => {
    const nulls = Buffer.from(await writeParquet([{ name: 'a', values: Array(200_000).fill(null) }]));
    const corners = workbookOf(['<c r="A1"><v>1</v></c></row><row r="1048576"><c r="XFD1048576"><v>1</v></c>']);
    expect(await limitOf(nulls, { maxMemoryBytes: 2 ** 22 })).toBe('maxMemoryBytes');
    expect(await limitOf(corners, {})).toBe('maxMemoryBytes');
  });

  test('and if nothing tells beforehand, by the heap of the process that reads it', async () => {
    const farRow = workbookOf(['<c r="A1"><v>1</v></c></row><row r="999999999">']);
    expect(await limitOf(farRow, { maxMemoryBytes: 2 ** 22 })).toBe('maxMemoryBytes');
  });
});

test.each([
  ['half a Parquet file', sample('types.parquet').subarray(0, 4000), {}, /cannot be read as Parquet.*saved in full/],
  ['half an Arrow file', sample('types.arrow').subarray(0, 3000), {}, /cannot be read as Arrow.*end is missing/],
  ['half a workbook', sample('report.xlsx').subarray(0, 4000), {}, /cannot be read as an Excel workbook/],
  ['half a gzip file', gzipSync('a\n1').subarray(0, 15), {}, /gzip file is damaged/],
  [
    'another archive',
    Buffer.from(workbookOf([]).toString('latin1').replaceAll('xl/', 'ab/'), 'latin1'),
    {},
    /ZIP archive.*\.ods/,
  ],
  ['an empty workbook', workbookOf([]), {}, /workbook is empty/],
  ['text that is called Arrow', 'a,b\n1,2\n3,4\n5,6\n7,8', { format: 'arrow' }, /cannot be read as Arrow/],
  ['Parquet that is called CSV', sample('types.parquet'), { format: 'csv' }, /--format csv does not apply/],
  ['a sheet of Parquet', sample('types.parquet'), { sheet: '1' }, /not a workbook/],
])('%s is refused', async (_, file, options, message) => {
  await expect(readAny(file, options)).rejects.toMatchObject({
    code: 'BAD_USER_INPUT',
    message: expect.stringMatching(message),
  });
});

test('reads that are abandoned end, and leave their places to others', async () => {
  const stop = new AbortController();
  const reads = [1, 2, 3].map(() =>
    readAny(sample('types.parquet'), {}, { signal: stop.signal }).catch((error) => error),
  );
  setImmediate(() => stop.abort('gone'));
  expect(await Promise.all(reads)).toEqual(['gone', 'gone', 'gone']);
  expect((await readAny(sample('types.parquet'))).rows).toHaveLength(3);
});
