import { expect, test } from 'vitest';
import { read } from './read.js';

const ROWS = [{ a: 1, s: 'Jan 1 2000', t: '}]"\\', deep: { x: [1, { y: null }] } }, {}, { a: '007', s: '', n: null }];
const LINES = ROWS.map((row) => JSON.stringify(row));

test.each([
  ['a list', JSON.stringify(ROWS), undefined],
  ['an indented list', JSON.stringify(ROWS, null, 2).replaceAll('\n', '\r\n'), 'a.JSON'],
  ['a list with a last comma', `[${LINES.join()},]`, undefined],
  ['a list in a misnamed file', JSON.stringify(ROWS), 'a.csv'],
  ['a list in an NDJSON file', JSON.stringify(ROWS), 'a.jsonl'],
  ['NDJSON', LINES.join('\n'), undefined],
  ['NDJSON with gaps and old line ends', `\n${LINES.join('\r \r')}\r`, 'a.json'],
  ['indented objects, as jq prints them', ROWS.map((row) => JSON.stringify(row, null, 2)).join('\n'), undefined],
])('%s keeps its values as they are', (_, file, filename) => {
  const { rows, notes, columns } = read(file, { filename });
  expect(rows).toEqual(ROWS);
  expect(notes).toEqual([expect.stringContaining('--type a=number'), expect.stringContaining('--type s=date')]);
  expect(columns.map(({ type }) => type)).toEqual(['MIXED', 'TEXT', 'TEXT', 'JSON', 'EMPTY']);
});

test('a number that would lose digits stays text, at any depth', () => {
  const { rows, notes } = read(
    '[\n{"a":9007199254740993,"b":[-1e999,0.30000000000000004,1e21],"c":"9007199254740993"}]',
  );
  expect(rows).toEqual([{ a: '9007199254740993', b: ['-1e999', 0.1 + 0.2, 1e21], c: '9007199254740993' }]);
  expect(notes).toEqual([expect.stringContaining('"9007199254740993" on line 2')]);
});

test("Python's NaN is null, with a note", () => {
  expect(read('[{"a":NaN,"b":"NaN"}]')).toMatchObject({
    rows: [{ a: null, b: 'NaN' }],
    notes: ['NaN, as on line 1, was read as null.'],
  });
});

test('a given type changes only its column', () => {
  const file = '[{"n":"1.5","d":"31.01.2000","__proto__":7,"k":"1"},{"n":2,"d":null}]';
  const { rows } = read(file, { type: ['n=number', 'd=date', '__proto__=text'] });
  expect(JSON.stringify(rows)).toBe('[{"n":1.5,"d":"2000-01-31","__proto__":"7","k":"1"},{"n":2,"d":null}]');
  expect(() => read('{"n":1}\n{"n":true}', { type: ['n=number'] })).toThrow('"true" on line 2 is not a number');
});

test('one object is one row, unless it wraps the rows', () => {
  expect(read('{"a":1,"tags":["x"]}').rows).toEqual([{ a: 1, tags: ['x'] }]);
  const wrapper = '{"bbox":[1],"data":[{"a":1}]}';
  expect(read(wrapper)).toMatchObject({ rows: [{ a: 1 }], notes: [expect.stringMatching(/"data".*--format ndjson/)] });
  expect(() => read('{"a":{"0":1},"b":{"0":2}}')).toThrow('one JSON object');
  expect(read(wrapper, { format: 'ndjson' }).rows).toEqual([JSON.parse(wrapper)]);
});

test('an empty list, or an empty NDJSON file, has no rows', () => {
  expect(read(' [ ] ').rows).toEqual([]);
  expect(read('', { format: 'ndjson' }).rows).toEqual([]);
  expect(() => read('\n', { filename: 'a.json' })).toThrow('empty');
});

test.each([
  ['{"a":1}\r\n{"a":}\r\n', 'The row on line 2 is not valid JSON'],
  ['{"a":1}\n{"a":"x}\n{"a":"y"}', 'The row on line 2 is not valid JSON'],
  ['[{\n"a":1\n"b":2}]', 'not valid JSON on line 3'],
  ['{"a":Infinity}', 'not valid JSON'],
  ['{"a":00000000000000000001}', 'not valid JSON'],
  ['{"a":1}\n{"a":2', 'line 2 is never closed'],
  ['[{"a":1},\n{"a":2}', 'ends on line 2 with no "]"'],
  ['[{"a":1}]\n[{"a":2}]', 'Line 2 has "[{\\"a\\":2}]" after the end'],
  ['[{"a":1},\n5]', 'Line 2 has "5]" where a row should start'],
  ['[[1,2],{"a":1}]', 'must all be JSON objects'],
  ['[{"a":1},[1,2]]', 'must all be JSON objects'],
  ['{"data":[{"a":1},{"a":2}', 'never closed'],
  ['// note\n[{"a":1}]', 'JSON has no comments'],
  ['{"a":1}\n{"a":1,"a":2}', 'line 2 has the same key twice'],
  ['[{"a":[{"b":1,"b":2}]}]', 'same key twice'],
])('%j is refused', (file, message) => {
  expect(() => read(file)).toThrow(message);
});

test.each([
  ['[{"p":"9.50"},{"p":"100.00"}]', '--type p=number'],
  ['[{"p":1},{"p":"N/A"}]', '--type p=number'],
  ['[{"p":"9:30 AM"}]', '--type p=date'],
  ['[{"p":"Q1 2024"}]', 'stays text'],
])('the text in %s gets a note', (file, note) => {
  expect(read(file)).toMatchObject({ rows: JSON.parse(file), notes: [expect.stringContaining(note)] });
});

test('plain text and ISO dates get none, and columns keep the order of the file', () => {
  const { notes, columns } = read('[{"s":"a:{","2024":{"x":1},"d":"2024-01-31T10:00:00Z"}]');
  expect(notes).toEqual([]);
  expect(columns.map(({ name }) => name)).toEqual(['s', '2024', 'd']);
});

test('a list is found at any depth of an object, which may be larger than a row', () => {
  const items = Array.from({ length: 18 }, (_, id) => ({ id, text: 'x'.repeat(2 ** 20) }));
  const { rows, notes } = read(JSON.stringify({ note: '"[{', result: { ids: [1], items } }));
  expect(rows.map(({ id }) => id)).toEqual(items.map(({ id }) => id));
  expect(notes).toEqual([expect.stringContaining('"result.items"')]);
});

test('of several lists, one must be named, and it may come in pages', () => {
  const page = '{"links":[{"to":1}],"r":{"data":[{"a":1},{"a":2}]},"none":[]}\n';
  expect(() => read(page)).toThrow(/"links", "r.data".*--rows-at r.data/);
  expect(read(page + page, { rowsAt: 'r.data' }).rows).toEqual([{ a: 1 }, { a: 2 }, { a: 1 }, { a: 2 }]);
  expect(read(page, { rowsAt: 'none' }).rows).toEqual([]);
  expect(() => read(page, { rowsAt: 'data' })).toThrow(/no such list.*"r.data"/);
  expect(() => read(`${page}{"error":1}`, { rowsAt: 'r.data' })).toThrow('Object 2 of the file has no such list');
});

test("a GeoJSON feature's properties become columns, and lose nothing to its own id", () => {
  const geometry = { type: 'LineString', coordinates: [[1, 2]] };
  const feature = { type: 'Feature', id: 7, properties: { id: 'a', pop: 20 }, geometry };
  const row = { id: 'a', pop: 20, feature_id: 7, geometry };
  expect(read(JSON.stringify({ type: 'FeatureCollection', features: [feature] })).rows).toEqual([row]);
  expect(read(JSON.stringify(feature), { filename: 'one.geojson' }).rows).toEqual([row]);
  expect(read(JSON.stringify([feature])).rows).toEqual([feature]);
});

test.each([
  ['[["a","b"],[1,"2"],[null]]', {}, [{ a: 1, b: '2' }, { a: null }]],
  ['[[1,"x"]]', {}, [{ column_1: 1, column_2: 'x' }]],
  ['[["x"]]', { header: 'none' }, [{ column_1: 'x' }]],
  ['[["a"],[1,2]]', {}, [{ a: 1, column_2: 2 }]],
  ['{"columns":["a"],"index":[0],"data":[["x"]]}', {}, [{ a: 'x' }]],
])('the lists of %s are a table', (file, options, rows) => {
  expect(read(file, options).rows).toEqual(rows);
});

test('nested fields become columns on request, which a refusal suggests', () => {
  const file = '[{"req":{"id":1,"t":{"ms":9},"tags":[{"a":1}],"none":{}},"ok":true}]';
  expect(() => read(file, { id: 'req.id' })).toThrow('give --flatten');
  const { rows, rowIds } = read(file, { flatten: true, id: 'req.id', type: ['req.t.ms=text'] });
  expect(Object.entries(rows[0]!)).toEqual([
    ['req.id', 1],
    ['req.t.ms', '9'],
    ['req.tags', [{ a: 1 }]],
    ['req.none', {}],
    ['ok', true],
  ]);
  expect(rowIds).toEqual(['1']);
  expect(() => read('{"a":1}\n{"a.b":1,"a":{"b":2}}', { flatten: true })).toThrow('Line 2 has two fields');
});
