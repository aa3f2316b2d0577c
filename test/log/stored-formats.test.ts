// These stores were written by the release that fixed each format. They must never be made anew.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { Objm } from '@nats-io/obj';
import { expect, test } from 'vitest';
import { temporaryDirectory } from '../support/command.js';
import { connectOperator, describeWithNats, startNats } from '../support/nats.js';
import { open, put, stateOf } from './support.js';

const fixture = (name) => readFileSync(new URL(`fixtures/format-1/${name}`, import.meta.url));
const STATE = fixture('state.json').toString().trim();

async function expectToOpen(storage) {
  const { log, engine } = await open(storage);
  expect(stateOf(engine)).toBe(STATE);
  expect(await log.commit(put('new', {}))).toEqual({ version: JSON.parse(STATE).version + 1 });
}

test('a directory in format 1 opens', async () => {
  const data = temporaryDirectory();
  writeFileSync(join(data, 'data.mdb'), gunzipSync(fixture('data.mdb.gz')));
  await expectToOpen({ data });
});

describeWithNats('a NATS namespace in format 1', () => {
  test.each(['log', 'snapshot'])('opens from its %s', async (source) => {
    const { description, messages, snapshotName, snapshot } = JSON.parse(
      gunzipSync(fixture('nats.json.gz')).toString(),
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
    await expectToOpen({ nats: { servers } });
  });
});
