import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadFiles } from '../../src/cli/load-files.js';
import { expectOneLineFailure, folderWith } from '../files/on-disk.js';
import { runCommand, serveCommand } from '../support/command.js';
import { run } from '../support/graphql-clients.js';
import { startServer } from '../support/start-server.js';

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

test('a table that is already stored is kept, and its file is not read', async () => {
  const { parts, server, engine, logs } = await startServer();
  await server.transact([{ table: 'broken', rowId: '1', columns: { kept: true } }]);
  await loadFiles(parts.service, [join(folderWith(FILES).cwd, 'broken.csv')], {}, parts.logger);
  expect(engine.version).toBe(1);
  expect(logs).toContainEqual(
    expect.objectContaining({ table: 'broken', message: expect.stringContaining('not read') }),
  );
});
