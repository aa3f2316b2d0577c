import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { expectOneLineFailure, folderWith, otherServer } from '../files/on-disk.js';
import { runCommand, startCommand } from '../support/command.js';
import { startServer } from '../support/start-server.js';

const FILES = { 'people.2024.csv': 'name,age\nAda,36\n', 'days.csv': 'day,zip\n01/02/2000,7\n' };
const upload = (args, options?) => runCommand(['import', ...args], { ...folderWith(FILES), ...options });

test('imports into a table named after the file, by the printed URL or the origin', async () => {
  const { url, origin, engine } = await startServer();
  expect(await upload(['people.2024.csv', '--url', url])).toMatchObject({
    code: 0,
    stdout: 'Imported 1 row into table "people.2024".\n  TEXT    name\n  NUMBER  age\n',
    stderr: '',
  });
  await upload(['people.2024.csv'], { env: { ROWCAST_URL: origin } });
  expect(engine.row('people.2024', '2')?.columns).toEqual({ name: 'Ada', age: 36 });
});

test.each(['..', 'a/b ü?'])('sends standard input to the table %j, below a base path', async (table) => {
  const { url, engine } = await startServer({ basePath: '/db' });
  await upload(['-', '--url', url, '--table', table, '--id', 'k'], { input: '{"k":"x"}' });
  expect(engine.row(table, 'x')?.columns).toEqual({ k: 'x' });
});

test("passes its flags on, and the server's messages name flags", async () => {
  const { url, engine } = await startServer();
  expectOneLineFailure(await upload(['days.csv', '--url', url]), 'Give --date-order dmy');
  const { stderr } = await upload(['days.csv', '--url', url, '--date-order', 'dmy', '--type', 'zip=text']);
  expect(stderr).toMatch(/^rowcast: note: .*--type day=text/);
  expect(engine.row('days', '1')?.columns).toEqual({ day: '2000-02-01', zip: '7' });
});

test('sends ROWCAST_TOKEN, and asks for it', async () => {
  const { url } = await startServer({ token: 'write-token' });
  const args = ['people.2024.csv', '--url', url];
  expectOneLineFailure(await upload(args), 'Set ROWCAST_TOKEN');
  expect((await upload(args, { env: { ROWCAST_TOKEN: 'write-token' } })).code).toBe(0);
});

test('reports a refusal that comes while it is still sending', async () => {
  const { url } = await startServer({ limits: { maxImportBytes: 1000 } });
  const large = 'x\n'.repeat(15_000_000);
  expectOneLineFailure(await upload(['a.csv', '--url', url], folderWith({ 'a.csv': large })), 'larger than 1000 bytes');
  expectOneLineFailure(await upload(['-', '--url', url], { input: large }), 'larger than 1000 bytes');
});

test('fails with one line on a file that it cannot read, and imports nothing', async () => {
  const { url, engine } = await startServer();
  expectOneLineFailure(await upload(['gone.csv', '--url', url]), 'gone.csv: There is no such file');
  expectOneLineFailure(await upload(['.', '--url', url]), 'This is a folder');
  expect(engine.version).toBe(0);
});

test('says what is wrong with the URL, or with what answers there', async () => {
  const send = (url) => upload(['days.csv', '--url', url]);
  expectOneLineFailure(await send('no-scheme'), '--url must start with http://');
  expectOneLineFailure(await send(await otherServer((_, response) => response.end('hello'))), 'not as Rowcast does');
  const dropping = await otherServer((request) => request.resume().on('end', () => request.socket.destroy()));
  expectOneLineFailure(await send(dropping), 'it has all of the rows or none');
  const plain = await otherServer(() => {});
  expectOneLineFailure(await send(plain.replace('http', 'https')), 'Could not send the file');
});

test.each([
  ['a broken connection', (request) => request.once('data', () => request.socket.destroy()), 'nothing was imported'],
  ['a timeout', (_, response) => response.writeHead(408).end(), 'cut off as too slow'],
  ["a proxy's timeout", (_, response) => response.writeHead(504).end('<html>'), 'all of the rows or none'],
  ['a server that takes nothing', () => {}, 'was silent for 1 s'],
])('does not blame the URL for %s', async (_, handle, message) => {
  const args = ['-', '--url', await otherServer(handle), '--timeout', '1'];
  const outcome = await upload(args, { input: 'x\n'.repeat(15_000_000) });
  expectOneLineFailure(outcome, message);
  expect(outcome.stderr).not.toContain('--url');
});

test('waits for a pipe that is slower than its timeout', async () => {
  const { url, engine, parts } = await startServer();
  const { child, exited } = startCommand(['import', '-', '--url', url, '--timeout', '1']);
  child.stdin.write('a\n1\n');
  await expect.poll(() => parts.connections.count).toBe(1);
  await sleep(1500);
  child.stdin.end('2\n');
  expect(await exited).toMatchObject({ code: 0, stderr: '' });
  expect(engine.row('default', '2')?.columns).toEqual({ a: 2 });
});
