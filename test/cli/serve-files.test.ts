import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { expectOneLineFailure, folderWith } from '../files/on-disk.js';
import { runCommand, serveCommand } from '../support/command.js';
import { run } from '../support/graphql-clients.js';

const FILES = {
  'towns.csv': 'code,zip\nb,00501\na,7\n',
  'cars.json': '[{"code":"x","hp":90}]',
  'cars.csv': 'code\ny',
  'broken.csv': 'a,b\n1,2,3',
};

async function servedRows(args) {
  const { url, output } = await serveCommand(args, folderWith(FILES));
  const rows = '{ rows { rowId columns } }';
  return { output, ...(await run(url, `{ towns: view(table: "towns") ${rows} cars: view(table: "cars") ${rows} }`)) };
}

test('each file becomes a table of its name, with ids that count from 1, and its notes are logged', async () => {
  const { towns, cars, output } = await servedRows(['towns.csv', 'cars.json']);
  expect(towns.rows).toEqual([
    { rowId: '1', columns: { code: 'b', zip: '00501' } },
    { rowId: '2', columns: { code: 'a', zip: '7' } },
  ]);
  expect(cars.rows).toEqual([{ rowId: '1', columns: { code: 'x', hp: 90 } }]);
  await expect.poll(() => output.stderr).toContain('--type zip=number');
});

test('--id serves every file, and --type those that have the column', async () => {
  const { towns, cars } = await servedRows(['towns.csv', 'cars.json', '--id', 'code', '--type', 'zip=number']);
  expect(towns.rows[0]).toEqual({ rowId: 'b', columns: { code: 'b', zip: 501 } });
  expect(cars.rows[0].rowId).toBe('x');
});

test('a table is named without .gz, and an option for another format does no harm', async () => {
  const folder = folderWith({ ...FILES, 'towns.csv.gz': gzipSync('zip\n7'), 'cars.json': '{"a":[{"hp":1}],"b":[{}]}' });
  const { url } = await serveCommand(['towns.csv.gz', 'cars.json', '--rows-at', 'a'], folder);
  const answer = await run(url, '{ towns: view(table: "towns") { count } cars: view(table: "cars") { count } }');
  expect(answer).toEqual({ towns: { count: 1 }, cars: { count: 1 } });
});

test.each([
  [['gone.csv'], 'gone.csv: There is no such file'],
  [['broken.csv'], 'broken.csv: Line 2 has 3 cells'],
  [['towns.csv', '--id', 'name'], 'towns.csv: --id name does not apply'],
  [['cars.json', 'cars.csv'], 'cars.json and cars.csv would both become table "cars"'],
])('%j ends the command with one line', async (args, message) => {
  expectOneLineFailure(
    await runCommand(['serve', '--port', '0', '--log-level', 'warn', ...args], folderWith(FILES)),
    message,
  );
});

test('a restart on stored data neither doubles nor overwrites a table, and does not read its file', async () => {
  const folder = folderWith(FILES);
  const args = ['towns.csv', '--data', 'store'];
  const first = await serveCommand(args, folder);
  await run(first.url, 'mutation { deleteRow(table: "towns", rowId: "1") { version } }');
  first.child.kill('SIGTERM');
  await first.exited;
  rmSync(join(folder.cwd, 'towns.csv'));

  const { url, output } = await serveCommand(args, folder);
  expect((await run(url, '{ view(table: "towns") { rows { rowId } } }')).view.rows).toEqual([{ rowId: '2' }]);
  await expect.poll(() => output.stderr).toContain('its file was not read');
});
