import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { serveCommand } from '../support/command.js';
import { run } from '../support/graphql-clients.js';
import { startServer } from '../support/start-server.js';

const MIB = 2 ** 20;

async function send(origin, body, query = '', headers = {}, table = 't') {
  const response = await fetch(`${origin}/tables/${table}/import?${query}`, { method: 'POST', body, headers });
  const answer: any = await response.json();
  return { status: response.status, answer, error: answer.errors?.[0] };
}

async function rowsOf(url) {
  return (await run(url, '{ view(table: "t") { rows { rowId columns } } }')).view.rows;
}

/** An upload that the test writes by hand. */
function openUpload(origin, headers = {}) {
  const upload = request(`${origin}/tables/t/import`, { method: 'POST', headers }).on('error', () => {});
  onTestFinished(() => void upload.destroy());
  upload.flushHeaders();
  const answer = new Promise<any>((resolve) => upload.on('response', (response) => resolve(json(response))));
  return { upload, answer };
}

function manyRows(count) {
  return `id,text\n${Array.from({ length: count }, (_, at) => `${at},row number ${at}\n`).join('')}`;
}

test('answers with the row count, the types and the notes, also for what curl sends', async () => {
  const { origin, url } = await startServer();
  const headers = { 'content-type': 'application/x-www-form-urlencoded' };
  const { status, answer } = await send(origin, 'name;day;n;ok;none\na+b%20;31.01.2000;2;TRUE;\n', '', headers);
  expect(status).toBe(200);
  expect(answer).toEqual({
    table: 't',
    version: 1,
    rowCount: 1,
    columns: [
      { name: 'name', type: 'TEXT' },
      { name: 'day', type: 'TEXT' },
      { name: 'n', type: 'NUMBER' },
      { name: 'ok', type: 'BOOLEAN' },
      { name: 'none', type: 'EMPTY' },
    ],
    notes: [expect.stringContaining('give type=day=text')],
  });
  expect(await rowsOf(url)).toEqual([{ rowId: '1', columns: { name: 'a+b%20', day: '2000-01-31', n: 2, ok: true } }]);
});

test('appends without id, and replaces by id with it', async () => {
  const { origin, url } = await startServer();
  await send(origin, 'k,v\n2,first', 'id=k');
  await send(origin, 'v\nx\ny');
  await send(origin, '[{"v":"z"}]');
  await send(origin, '{"k":2,"v":"second"}', 'id=k');
  const rows = await rowsOf(url);
  expect(rows.map(({ rowId, columns }) => `${rowId} ${columns.v}`)).toEqual(['2 second', '1 x', '3 y', '4 z']);
});

test('takes its options from the query, and names them so in its messages', async () => {
  const { origin, url } = await startServer();
  const file = 'day,a,b\n01/02/2000,1,007';
  expect((await send(origin, file)).error.message).toContain('Give dateOrder=dmy');
  await send(origin, file, 'dateOrder=mdy&type=a=text&type=b%3Dnumber');
  expect((await rowsOf(url))[0].columns).toEqual({ day: '2000-01-02', a: '1', b: 7 });
});

test('takes a hint for the format from the file name or the media type', async () => {
  const { origin } = await startServer();
  const file = '{"items":{"a":1}}';
  expect((await send(origin, file)).status).toBe(400);
  expect((await send(origin, file, 'filename=one.jsonl')).answer.rowCount).toBe(1);
  expect((await send(origin, file, '', { 'content-type': 'application/x-ndjson' })).answer.rowCount).toBe(1);
});

test.each([
  ['a broken quote', `${manyRows(30_000)}1,"x`, '', /line 30002/],
  ['a cell too many', 'a,b\n1,2\n1,2,3', '', /Line 3/],
  ['a repeated id', 'a\n1\n2\n1', 'id=a', /Line 4 repeats/],
  ['a value nested too deep', `{"a":1}\n{"a":${'['.repeat(50_000)}${']'.repeat(50_000)}}`, '', /row 2.*nested/],
  ['a misspelt parameter', 'a\n1', 'delimeter=tab', /no parameter "delimeter".*delimiter/],
  ['a parameter given twice', 'a\n1', 'id=a&id=b', /id is given twice/],
  ['no body', '', '', /empty/],
])('leaves the table as it was after %s', async (_, file, query, message) => {
  const { origin, url, engine } = await startServer();
  await send(origin, 'a\nkept');
  expect((await send(origin, file, query)).error.message).toMatch(message);
  expect(await rowsOf(url)).toEqual([{ rowId: '1', columns: { a: 'kept' } }]);
  expect(engine.version).toBe(1);
});

test('says how to send a file that came as a form, or compressed', async () => {
  const { origin } = await startServer();
  const form = new FormData();
  form.set('file', new Blob(['a\n1']));
  expect(await send(origin, form)).toMatchObject({
    status: 415,
    error: { message: expect.stringContaining('--data-binary') },
  });
  expect((await send(origin, 'a', '', { 'content-encoding': 'br' })).error.message).toContain('Content-Encoding');
});

test('takes any table name, percent-encoded', async () => {
  const { origin, engine } = await startServer();
  await send(origin, 'a\n1', '', {}, encodeURIComponent('a/b ü?%'));
  expect(engine.tableNames).toEqual(['a/b ü?%']);
  expect((await send(origin, 'a\n1', '', {}, '%ff')).error.message).toContain('percent-encoded');
});

test('refuses those who may not write, before their body comes', async () => {
  const { origin } = await startServer({ token: 'write-token', readToken: 'read-token' });
  const codeFor = async (headers) => (await openUpload(origin, headers).answer).errors[0].extensions.code;
  expect(await codeFor({})).toBe('UNAUTHENTICATED');
  expect(await codeFor({ authorization: 'Bearer read-token' })).toBe('FORBIDDEN');
  expect(await codeFor({ authorization: 'Bearer write-token', origin: 'https://other.example' })).toBe('FORBIDDEN');
  expect((await send(origin, 'a\n1', '', { authorization: 'Bearer write-token' })).status).toBe(200);
});

test('refuses a file that is declared too large, unread', async () => {
  const { origin } = await startServer({ limits: { maxImportBytes: 1000 } });
  const { errors } = await openUpload(origin, { 'content-length': 1001 }).answer;
  expect(errors[0].extensions).toEqual({ code: 'LIMIT_EXCEEDED', limit: 'maxImportBytes' });
});

test.each([
  ['maxImportBytes', { maxImportBytes: MIB, maxMemoryBytes: 4 * MIB }],
  ['maxMemoryBytes', { maxMemoryBytes: 4 * MIB }],
])('refuses a stream as soon as it passes %s, and holds no memory for the rest', async (limit, limits) => {
  const { origin, parts } = await startServer({ limits });
  const { upload, answer } = openUpload(origin);
  upload.write('x\n'.repeat(3 * MIB));
  expect((await answer).errors[0].extensions.limit).toBe(limit);
  expect((await send(origin, 'a\n1')).status).toBe(200);
  expect(() => parts.service.memory.requireRoom(3.9 * MIB)).not.toThrow();
});

test('imports nothing of an upload that breaks off, and frees its memory', async () => {
  const { origin, engine, parts } = await startServer({ limits: { maxMemoryBytes: 4 * MIB } });
  const requireAll = () => parts.service.memory.requireRoom(4 * MIB);
  const hasAll = () =>
    Promise.resolve()
      .then(requireAll)
      .then(
        () => true,
        () => false,
      );
  const { upload } = openUpload(origin, { 'content-length': 2 * MIB });
  upload.write('x\n'.repeat(MIB / 2));
  await expect.poll(hasAll).toBe(false);
  upload.destroy();
  await expect.poll(hasAll).toBe(true);
  expect(engine.version).toBe(0);
});

test('answers others during a large import, who see none of its rows or all', async () => {
  const { origin, url } = await startServer();
  const { upload, answer } = openUpload(origin);
  await once(upload.end(manyRows(150_000)), 'finish');
  const counts: number[] = [];
  while (counts.at(-1) !== 150_000) counts.push((await run(url, '{ view(table: "t") { count } }')).view.count);
  expect((await answer).rowCount).toBe(150_000);
  expect(new Set(counts)).toEqual(new Set([0, 150_000]));
});

test('outlives imports that together would not fit in its heap', async () => {
  const { origin, url } = await serveCommand([], {
    env: { NODE_OPTIONS: '--max-old-space-size=160' },
  });
  const files = [
    '{}'.repeat(4 * MIB),
    `a\n${'1\n'.repeat(4 * MIB)}`,
    `a,b\n${','.repeat(15 * MIB)}`,
    `{"a":[${'{},'.repeat(4 * MIB)}{}]}`,
    `{"a":[${'NaN,'.repeat(3.5 * MIB)}1]}`,
    Array.from({ length: 900_000 }, (_, at) => `{"k${at}":1}`).join(''),
  ];
  const answers = await Promise.all(files.map((file) => send(origin, file)));
  expect(answers.map(({ error }) => error?.extensions.limit)).toEqual(files.map(() => 'maxMemoryBytes'));
  for (const file of files) expect((await send(origin, file)).status).toBe(413);
  await send(origin, 'a\n1');
  expect(await rowsOf(url)).toHaveLength(1);
});

test('replaces the rows of a table in one commit, or not at all', async () => {
  const { origin, url, engine } = await startServer();
  await send(origin, 'k,v\na,1\nb,2', 'id=k');
  expect((await send(origin, 'k,v\nc,3\nc,4', 'id=k&replace')).status).toBe(400);
  expect((await send(origin, 'v,k\n5,b\n6,c', 'id=k&replace=true&dropId')).answer.version).toBe(2);
  expect(await rowsOf(url)).toEqual([
    { rowId: 'b', columns: { v: 5 } },
    { rowId: 'c', columns: { v: 6 } },
  ]);
  for (const _ of [1, 2]) await send(origin, 'z,2024,a\n1,2,3', 'replace');
  expect(await rowsOf(url)).toHaveLength(1);
  expect(engine.tables.get('t')!.orderedColumns.map(({ name }) => name)).toEqual(['z', '2024', 'a']);
  expect((await send(origin, 'a\n1', 'replace=no')).error.message).toContain('replace must be true or false');
});

async function definedServer() {
  const started = await startServer();
  const definition = {
    table: 't',
    columns: [{ name: 'twice', expression: 'n * 2' }],
    checks: [{ name: 'positive', expression: 'n > 0' }],
  };
  started.engine.apply(started.parts.service.commands.define([definition]));
  return started;
}

test('leaves out the columns that the table computes, with a note', async () => {
  const { origin, url } = await definedServer();
  const { answer } = await send(origin, 'n,twice\n2,99');
  expect(answer).toMatchObject({ columns: [{ name: 'n' }], notes: [expect.stringContaining('computes "twice"')] });
  expect(await rowsOf(url)).toEqual([{ rowId: '1', columns: { n: 2, twice: 4 } }]);
});

test.each([
  ['n,s\n1,"a\nb"\n\n-1,c', 'Line 5 of the file'],
  ['[{"n":1},{"n":-1}]', 'Row 2, on line 1'],
  ['[["n"],[1],[-1]]', 'Row 3 of the file'],
])('names the place in %j of a row that breaks a rule', async (file, place) => {
  const { origin, url } = await definedServer();
  expect(await send(origin, file)).toMatchObject({
    status: 409,
    error: {
      message: expect.stringContaining(place),
      extensions: { code: 'CONSTRAINT_FAILED', constraint: 'positive', rowIndex: 1 },
    },
  });
  expect(await rowsOf(url)).toEqual([]);
});

test('unpacks gzip, up to the size limit', async () => {
  const { origin } = await startServer({ limits: { maxImportBytes: 10_000 } });
  expect((await send(origin, gzipSync('a\n1'), '', { 'content-encoding': 'gzip' })).answer.rowCount).toBe(1);
  expect((await send(origin, gzipSync('1\n'.repeat(MIB)))).error.extensions.limit).toBe('maxImportBytes');
});
