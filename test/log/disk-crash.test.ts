import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { betweenCommits } from '../../src/log/disk/directory-lock.js';
import { openDatabase } from '../../src/log/disk/disk-store.js';
import { randomFrom, seeded } from '../support/arbitraries.js';
import { COMMAND, serveCommand, temporaryDirectory } from '../support/command.js';
import { addRows, ask, run } from '../support/graphql-clients.js';
import { Ledger } from './ledger.js';
import { open, stateOf, transact } from './support.js';

async function kill({ child, exited }) {
  child.kill('SIGKILL');
  await exited;
}

const csvOf = (count, mark) => `id,mark\n${Array.from({ length: count }, (_, at) => `r${at},${mark}\n`).join('')}`;

function importCsv(origin, table, body) {
  return fetch(`${origin}/tables/${table}/import?id=id`, {
    method: 'POST',
    headers: { 'content-type': 'text/csv' },
    body,
  });
}

/** Looks at the store from outside, as the server writes to it. */
async function watchStore(data) {
  const database = await betweenCommits(data, () => openDatabase(data, true));
  const lastKey = (prefix) => {
    database.resetReadTxn();
    const [key] = database.getKeys({
      start: Buffer.from(`${prefix}0`),
      end: Buffer.from(`${prefix}/`),
      reverse: true,
      limit: 1,
    });
    return key?.toString();
  };
  const hasUnfinishedSnapshot = () =>
    Number(lastKey('snapshot')?.split('/')[1] ?? 0) > Number(database.get(Buffer.from('current'))?.toString() ?? 0);
  return { hasUnfinishedSnapshot, close: () => database.close() };
}

test('SIGKILL at random moments, and in the middle of snapshots, loses no commit and tears none', async () => {
  const data = temporaryDirectory();
  const random = randomFrom(seeded(1).seed);
  const ledger = new Ledger(6, 30_000);
  let server = await serveCommand(['--data', data]);
  await ledger.begin(server.url);
  // So that a snapshot takes several transactions.
  await addRows(
    server.url,
    Array.from({ length: 600 }, (_, at) => ({ rowId: `${at}`, columns: { text: 'x'.repeat(10_000) } })),
  );

  let tornSnapshots = 0;
  for (let round = 0; round < 4 || (tornSnapshots === 0 && round < 20); round++) {
    const { url } = server;
    const writers = ledger.acknowledged.map(async (_, writer) => {
      while (!(await ledger.write(url, writer)));
    });
    const store = await watchStore(data);
    if (round % 2) await expect.poll(store.hasUnfinishedSnapshot, { interval: 1 }).toBe(true);
    else await delay(50 + random(500));
    await kill(server);
    await Promise.all(writers);
    if (store.hasUnfinishedSnapshot()) tornSnapshots++;
    await store.close();

    server = await serveCommand(['--data', data]);
    await ledger.audit(server.url);
    expect(await run(server.url, '{ view { count } }')).toEqual({ view: { count: 600 } });
  }
  expect(tornSnapshots).toBeGreaterThan(0);
  expect(ledger.versions.size).toBeGreaterThan(0);
});

test('SIGKILL during an import leaves all of it or none', async () => {
  const data = temporaryDirectory();
  const random = randomFrom(seeded(1).seed);
  const rowCount = 60_000;
  let server = await serveCommand(['--data', data]);
  const started = performance.now();
  expect((await importCsv(server.origin, 't', csvOf(rowCount, 0))).status).toBe(200);
  const importMs = performance.now() - started;

  let mark = 0;
  for (let round = 1; round <= 4; round++) {
    const isAcknowledged = importCsv(server.origin, 't', csvOf(rowCount, round)).then(
      ({ ok }) => ok,
      () => false,
    );
    // Once just as the file grows, since the flush is too short a moment to hit by chance.
    const size = statSync(join(data, 'data.mdb')).size;
    if (round === 1)
      await expect.poll(() => statSync(join(data, 'data.mdb')).size, { interval: 1 }).toBeGreaterThan(size);
    else await delay((importMs * (40 + random(80))) / 100);
    await kill(server);

    server = await serveCommand(['--data', data]);
    const { view } = await run(server.url, '{ view(table: "t") { count totals(column: "mark") { min max } } }');
    expect(view.totals.min).toBeOneOf((await isAcknowledged) ? [round] : [mark, round]);
    mark = view.totals.min;
    expect(view).toEqual({ count: rowCount, totals: { min: mark, max: mark } });
  }
});

test('a restart with the same files neither doubles nor overwrites stored rows', async () => {
  const directory = temporaryDirectory();
  const file = join(directory, 'people.csv');
  writeFileSync(file, 'name,age\nAnn,31\nBo,17\n');
  const args = ['--data', join(directory, 'data'), file];
  const first = await serveCommand(args);
  await run(first.url, 'mutation { updateRow(table: "people", rowId: "1", set: { age: 32 }) { version } }');
  await run(first.url, 'mutation { sortBy(table: "people", column: "age") { version } }');
  first.child.kill('SIGTERM');
  expect((await first.exited).code).toBe(0);

  const second = await serveCommand(args);
  expect(await run(second.url, '{ getView(table: "people") view { version } }')).toEqual({
    getView: ['age=17 name=Bo', 'age=32 name=Ann'],
    view: { version: 3 },
  });
});

function serveWithFileLimit(data, blocks) {
  const command = [process.execPath, COMMAND, 'serve', '--port', '0', '--data', data];
  const child = spawn('sh', ['-c', `ulimit -f ${blocks}; exec "$@"`, 'sh', ...command]);
  const stderr = text(child.stderr);
  const exited = once(child, 'close');
  onTestFinished(() => kill({ child, exited }));
  return { child, exited, stderr };
}

test('a disk with no space for a new store is refused with one line', async () => {
  const data = temporaryDirectory();
  const { exited, stderr } = serveWithFileLimit(data, 1);
  expect(await exited).toEqual([1, null]);
  expect(await stderr).toMatch(/^rowcast: Cannot keep data in .* on a disk with free space.\n$/);
  expect(readdirSync(data)).toEqual([]);
});

test('a full disk gives UNAVAILABLE, while reads and writes that fit go on, and memory and disk agree', async () => {
  const data = temporaryDirectory();
  // A file size limit of 6 or 12 MB, as the shell counts: room for some log, but not for a snapshot beside it.
  const { child, exited } = serveWithFileLimit(data, 12_000);
  const url = String(await once(child.stdout, 'data')).trim();

  const stored: string[] = [];
  const refusals: any[] = [];
  for (let at = 0; at < 200 && refusals.length < 10; at++) {
    const { errors } = await transact(url, [{ rowId: `r${at}`, columns: { text: 'x'.repeat(200_000) } }]);
    if (errors) refusals.push(errors[0]);
    else stored.push(`r${at}`);
  }
  expect(refusals).toHaveLength(10);
  for (const refusal of refusals) {
    expect(refusal.extensions).toEqual({ code: 'UNAVAILABLE', outcomeUnknown: false });
    expect(refusal.message).toMatch(/^The server cannot write to its disk \(.+\)\. .* The write was not made/);
  }
  await addRows(url, [{ rowId: 'small', columns: {} }]);
  stored.push('small');
  const { data: answer } = await ask(url, '{ view { version rows { rowId } } }');
  expect(answer.view).toEqual({ version: stored.length, rows: stored.map((rowId) => ({ rowId })) });

  await kill({ child, exited });
  const { version, tables } = JSON.parse(stateOf((await open({ data })).engine));
  expect({ version, rowIds: tables[0].rows.map(({ rowId }) => rowId) }).toEqual({
    version: stored.length,
    rowIds: stored,
  });
});
