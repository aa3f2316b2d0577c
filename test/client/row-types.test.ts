import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Database } from '../../src/index.js';
import { runCommand, temporaryDirectory } from '../support/command.js';
import { startServer } from '../support/start-server.js';
import { SAME, typeFaults } from './type-check.js';

const NAMES = [
  'Unit price',
  '',
  '1st',
  'new',
  'readonly',
  '__proto__',
  'Json',
  'é😀',
  'a\\',
  '"; }; evil(); /*',
  '*/',
  '${a}`',
].concat(['line\nbreak', '\u2028', '\u001b[31m', '\u202e', '\ud800']);

async function typesOf(database) {
  const { stdout, stderr, code } = await runCommand(['types', '--url', (await startServer({ database })).url]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
}

test('definitions say what is required or computed, and cells give the other types', async () => {
  const database = new Database();
  const columns = [
    { name: 'sku', type: 'TEXT', required: true },
    { name: 'qty', type: 'NUMBER' },
    { name: 'any', required: true },
    { name: 'total', expression: 'price * 2' },
  ] as const;
  database.define([{ table: 'items', columns: [...columns] }, { table: 'blank' }]);
  database.table('items').addRow('1', { sku: 'nut', any: 1, price: 2, sold: true, tags: ['a'], note: null });
  database.table('items').addRow('2', { sku: 'bolt', any: 'x' });
  const use = `import { type Columns, watchWindow } from 'rowcast/client';
    import type { Json, Tables } from './tables';
    ${SAME}
    type Nested = Json[] | { [key: string]: Json };
    same<Tables['items'], {
      sku: string; qty?: number | null; any: boolean | number | string | Nested; readonly total?: number;
      price?: number | null; sold?: boolean | null; tags?: Nested | null; note?: Json;
    }>(true);
    same<Tables['blank'], { [column: string]: Json }>(true);
    export const writable = (item: Tables['items']): Columns => item;
    watchWindow<Tables['items']>(null!, {
      onChange: ({ rows }) => rows.map(({ columns }) => columns.sku.length + columns.skew),
      onError() {},
    });`;
  expect(typeFaults({ 'tables.ts': await typesOf(database), 'use.ts': use })).toEqual([
    expect.stringContaining("use.ts: Property 'skew' does not exist"),
  ]);
});

test('any name of a table or a column stays text', async () => {
  const database = new Database();
  const tables = NAMES.filter((name) => name !== '');
  for (const table of tables) database.table(table).addRow('1', Object.fromEntries(NAMES.map((name) => [name, 1])));
  const types = await typesOf(database);
  const union = (names) => names.map((name) => JSON.stringify(name)).join(' | ');
  const use = `import type { Tables } from './tables';
    ${SAME}
    same<keyof Tables, ${union(tables)}>(true);
    same<keyof Tables[keyof Tables], ${union(NAMES)}>(true);`;
  expect(typeFaults({ 'tables.ts': types, 'use.ts': use })).toEqual([]);
  expect(types.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u2028\u202e]/u);
});

test('it takes a token and a base path, and a failure leaves the file as it was', async () => {
  const { url, origin } = await startServer({ token: 'secret', basePath: '/data' });
  const file = join(temporaryDirectory(), 'tables.ts');
  const save = (to, ROWCAST_TOKEN) => runCommand(['types', '--url', to, '-o', file], { env: { ROWCAST_TOKEN } });
  expect(await save(`${origin}/data/`, 'secret')).toMatchObject({ code: 0, stdout: '' });
  const failures = await Promise.all([save(url, 'wrong'), save(origin, 'secret'), save('127.0.0.1', 'secret')]);
  expect(failures).toMatchObject([
    { code: 1, stderr: expect.stringContaining('Set ROWCAST_TOKEN') },
    { code: 1, stderr: expect.stringContaining('the URL that rowcast serve printed') },
    { code: 1, stderr: expect.stringContaining('--url must start with http://') },
  ]);
  expect(readFileSync(file, 'utf8')).toContain('export interface Tables {\n}');
});

test('a program written for the first release keeps its types', () => {
  const use = `import { watchWindow } from 'rowcast/client';
    import type { Columns, Row, WatchOptions, WindowRange, WindowRows } from 'rowcast/client';
    ${SAME}
    same<Row['columns'], Columns>(true);
    same<Parameters<typeof watchWindow>[1], WatchOptions>(true);
    const range: Required<WindowRange> = { offset: 0, limit: 1, only: null };
    export const first: WindowRows = { ...range, rows: [{ rowId: '1', columns: {} }], count: 1, version: 1 };
    export interface Marked extends Row { mark: true }
    watchWindow(null!, { onChange: (window) => same<typeof window, WindowRows>(true), onError() {} });
    watchWindow(null!, { onChange: console.log, onError: console.error });`;
  expect(typeFaults({ 'use.ts': use })).toEqual([]);
});
