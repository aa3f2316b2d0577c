// The stores under fixtures/ were written by the release that fixed each format. They must never be made anew.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { Objm } from '@nats-io/obj';
import { open as openLmdb } from 'lmdb';
import { describe, expect, test } from 'vitest';
import { FORMAT_KEY, logKey, toStoredChunks } from '../../src/log/disk/layout.js';
import { FORMAT } from '../../src/log/format/version.js';
import { ROOT, serveCommand, temporaryDirectory } from '../support/command.js';
import { run } from '../support/graphql-clients.js';
import { connectOperator, describeWithNats, startNats } from '../support/nats.js';
import { commandsOfThisFormat, open, put, stateOf } from './support.js';
import { writeFixtures } from './write-fixtures.js';

const FIXTURES = join(ROOT, 'test/log/fixtures');

/** It opens whole, takes a commit, and opens again with that. */
async function expectToCarryOn(folder, storage) {
  const state = readFileSync(join(folder, 'state.json'), 'utf8').trim();
  const { log, engine } = await open(storage);
  expect(stateOf(engine, { hasColumnOrder: !folder.endsWith('format-1') })).toBe(state);
  expect(await log.commit(put('new', {}))).toEqual({ version: JSON.parse(state).version + 1 });
  await log.close();
  expect(stateOf((await open(storage)).engine)).toBe(stateOf(engine));
}

async function expectDirectoriesToOpen(folder) {
  for (const name of readdirSync(folder).filter((file) => file.endsWith('.mdb.gz'))) {
    const data = temporaryDirectory();
    writeFileSync(join(data, 'data.mdb'), gunzipSync(readFileSync(join(folder, name))));
    await expectToCarryOn(folder, { data });
  }
}

async function expectNamespaceToOpen(folder, source) {
  const { description, messages, snapshotName, snapshot } = JSON.parse(
    gunzipSync(readFileSync(join(folder, 'nats.json.gz'))).toString(),
  );
  const { servers } = await startNats();
  const { streams, client } = await connectOperator(servers);
  await streams.add({ name: 'rowcast-default', subjects: ['rowcast.default.log'], description });
  for (const message of messages) await client.publish('rowcast.default.log', Buffer.from(message, 'base64'));
  if (source === 'snapshot') {
    const bucket = await new Objm(client).create('rowcast-default');
    await bucket.putBlob({ name: snapshotName }, Buffer.from(snapshot));
    await streams.purge('rowcast-default', { seq: parseInt(snapshotName) });
  }
  await expectToCarryOn(folder, { nats: { servers } });
}

describe.each(readdirSync(FIXTURES))('in %s', (name) => {
  const folder = join(FIXTURES, name);
  test('a directory opens', () => expectDirectoriesToOpen(folder));

  describeWithNats('a NATS namespace', () => {
    test.each(['log', 'snapshot'])('opens from its %s', (source) => expectNamespaceToOpen(folder, source));
  });
});

test('a commit of format 1 that gives one row 5,000 columns, one at a time, opens in a 512 MB heap', async () => {
  const row = { table: 'default', rowId: 'wide' };
  const updates = Array.from({ length: 5000 }, (_, at) => ({
    ...row,
    action: 'update',
    set: { [`c${at}`]: at },
    unset: [],
  }));
  const chunks = [
    ...toStoredChunks([{ type: 'transact', writes: [{ ...row, action: 'put', columns: {} }, ...updates] }]),
  ];
  const data = temporaryDirectory();
  const store = openLmdb({ path: data, noSubdir: false, keyEncoding: 'binary', encoding: 'binary' });
  await store.put(FORMAT_KEY, Buffer.from('1'));
  for (const [at, chunk] of chunks.entries()) await store.put(logKey(at), chunk);
  await store.close();

  const { url } = await serveCommand(['--data', data], { env: { NODE_OPTIONS: '--max-old-space-size=512' } });
  const { view } = await run(url, '{ view { rows { columns } } }');
  expect(view.rows).toEqual([{ columns: Object.assign({}, ...updates.map(({ set }) => set)) }]);
});

describeWithNats("in today's format", () => {
  test('fresh fixtures open', async () => {
    const folder = process.env.KEEP_FIXTURES ? join(FIXTURES, `format-${FORMAT}`) : temporaryDirectory();
    await writeFixtures(folder, commandsOfThisFormat());
    await expectDirectoriesToOpen(folder);
    for (const source of ['log', 'snapshot']) await expectNamespaceToOpen(folder, source);
  });
});
