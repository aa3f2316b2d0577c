import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Objm } from '@nats-io/obj';
import { expect } from 'vitest';
import { temporaryDirectory } from '../support/command.js';
import { connectOperator, startNats } from '../support/nats.js';
import { applyDirectly, open, outcomeOf } from './support.js';

const STREAM = 'rowcast-default';

/** Stores `commands` in today's format, as a log and as a snapshot, on disk and in NATS. It overwrites no file. */
export async function writeFixtures(folder, commands) {
  const { state, outcomes } = applyDirectly(structuredClone(commands));
  const files = { 'state.json': `${state}\n` } as Record<string, string | Buffer>;

  async function writeLog(storage) {
    const { log } = await open(storage, { leastLogBytes: Infinity });
    for (const [at, command] of structuredClone(commands).entries()) {
      expect(await outcomeOf(log.commit(command))).toBe(outcomes[at]);
    }
    await log.close();
  }
  async function writeSnapshot(storage) {
    const { log, count } = await open(storage, { leastLogBytes: 1 });
    await expect.poll(() => count('Saved a snapshot')).toBe(1);
    await log.close();
  }

  const data = temporaryDirectory();
  await writeLog({ data });
  files['log.mdb.gz'] = gzipSync(readFileSync(join(data, 'data.mdb')));
  await writeSnapshot({ data });
  files['snapshot.mdb.gz'] = gzipSync(readFileSync(join(data, 'data.mdb')));

  const { servers } = await startNats();
  await writeLog({ nats: { servers } });
  await writeSnapshot({ nats: { servers } });
  files['nats.json.gz'] = gzipSync(JSON.stringify(await readNamespace(servers)));

  mkdirSync(folder, { recursive: true });
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes, { flag: 'wx' });
}

async function readNamespace(servers) {
  const { streams, client } = await connectOperator(servers);
  const { config, state } = await streams.info(STREAM);
  const messages: string[] = [];
  for (let seq = 1; seq <= state.last_seq; seq++) {
    messages.push(Buffer.from((await streams.getMessage(STREAM, { seq }))!.data).toString('base64'));
  }
  const bucket = await new Objm(client).open(STREAM);
  const [{ name }] = await bucket.list();
  const snapshot = Buffer.from((await bucket.getBlob(name))!).toString();
  return { description: config.description, messages, snapshotName: name, snapshot };
}
