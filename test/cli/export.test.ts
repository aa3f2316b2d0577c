import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectOneLineFailure, folderWith, otherServer } from '../files/on-disk.js';
import { runCommand } from '../support/command.js';
import { startServer } from '../support/start-server.js';

async function peopleServer() {
  const started = await startServer();
  const rows = [
    { name: 'Ada', age: 36, city: 'Oslo' },
    { name: 'Bob', age: 9, city: 'Rome' },
    { name: 'Cy', age: 50, city: 'Oslo' },
  ];
  started.engine.apply({ type: 'putRows', table: 'people', rowIds: null, rows });
  return started;
}

test('prints the rows and columns that its flags choose', async () => {
  const { url } = await peopleServer();
  const flags = '--where city=Oslo --where {"column":"age","gt":1} --sort age --desc --id row --column name --bom';
  expect(await runCommand(['export', 'people', '--url', url, ...flags.split(' ')])).toMatchObject({
    code: 0,
    stdout: '\ufeffrow,name\r\n3,Cy\r\n1,Ada\r\n',
  });
});

test("saves a file in the format of its name, which replaces a table's rows", async () => {
  const { url, engine } = await peopleServer();
  const folder = folderWith({});
  await runCommand(['export', 'people', '--url', url, '--where', 'name=Bob', '-o', 'people.parquet'], folder);
  expect(readFileSync(join(folder.cwd, 'people.parquet'), 'latin1')).toMatch(/^PAR1/);
  await runCommand(['import', 'people.parquet', '--url', url, '--replace'], folder);
  expect(engine.tables.get('people')!.store.count).toBe(1);
});

test.each([
  [['peeple'], 'There is no table "peeple"'],
  [['people', '-o', 'a.ods'], 'Give --format one of'],
  [['people', '-o', 'gone/a.csv'], 'Its folder does not exist'],
  [['people', '--where', 'Oslo'], '--where needs a column and a value'],
])('%j fails with one line', async (args, message) => {
  const { url } = await peopleServer();
  expectOneLineFailure(await runCommand(['export', '--url', url, ...args], folderWith({})), message);
});

test('leaves a file as it was, and fails, if the download breaks off', async () => {
  const url = await otherServer((_, response) =>
    response.writeHead(200, { 'rowcast-version': 1 }).write('a\r\n', () => response.destroy()),
  );
  const folder = folderWith({ 'a.csv': 'kept' });
  expectOneLineFailure(
    await runCommand(['export', 't', '--url', url, '-o', 'a.csv'], folder),
    'before the whole answer',
  );
  expect(readdirSync(folder.cwd)).toEqual(['a.csv']);
  expect(readFileSync(join(folder.cwd, 'a.csv'), 'utf8')).toBe('kept');
  expect((await runCommand(['export', 't', '--url', url])).code).toBe(1);
});
