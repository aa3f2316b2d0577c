import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { AccountSpace } from '../../src/log/nats/account-space.js';
import { accountWith, connectOperator, describeWithNats, startNats } from '../support/nats.js';
import { beginOpening, open, outcomeOf, put, stateOf } from './support.js';

const STREAM = 'rowcast-default';
const SUBJECT = 'rowcast.default.log';
const large = (rowId) => put(rowId, { text: rowId.repeat(200_000) });

async function fillAccount() {
  const nats = await startNats({ config: accountWith('1MB') });
  const storage = { nats: { servers: nats.servers } };
  const first = await open(storage);
  for (const rowId of 'abcde') await first.log.commit(large(rowId));
  return { ...nats, storage, first, operator: await connectOperator(nats.servers) };
}

async function raiseLimit({ nodes: [node] }) {
  await node.stop('SIGINT');
  writeFileSync(join(node.directory, '../nats.conf'), accountWith('100MB'));
  await node.start();
}

/** As when another writer takes the space just after this one has looked. */
function sendWithoutLooking() {
  const spy = vi.spyOn(AccountSpace.prototype, 'fits').mockResolvedValue(true);
  onTestFinished(() => spy.mockRestore());
}

describeWithNats("at a NATS account's limit", () => {
  test('a write is refused as not made, and writes resume when the limit is raised', async () => {
    const nats = await fillAccount();
    const { log, engine } = nats.first;
    await expect(log.commit(large('f'))).rejects.toMatchObject({
      message: expect.stringContaining('NATS JetStream is full'),
      details: { outcomeUnknown: false },
    });
    expect((await nats.operator.streams.info(STREAM)).state.last_seq).toBe(5);
    await raiseLimit(nats);
    await expect.poll(() => outcomeOf(log.commit(large('g')))).toBe(6);
    expect(stateOf((await open(nats.storage)).engine) === stateOf(engine)).toBe(true);
  });

  test('a new namespace whose first write is refused still opens', async () => {
    const { servers } = await fillAccount();
    const storage = { nats: { servers, namespace: 'late' } };
    await expect((await open(storage)).log.commit(large('a'))).rejects.toThrow('is full');
    expect(await (await open(storage)).log.commit(put('a', {}))).toEqual({ version: 1 });
  });

  test('servers read past the gaps that NATS leaves: running, starting, and from a snapshot', async () => {
    const nats = await fillAccount();
    const { first, storage } = nats;
    sendWithoutLooking();
    for (const rowId of 'fgh') await expect(first.log.commit(large(rowId))).rejects.toThrow('is full');
    expect((await nats.operator.streams.info(STREAM)).state).toMatchObject({ messages: 5, last_seq: 8 });
    const second = await open(storage);
    expect(await second.log.commit(put('small', {}))).toEqual({ version: 6 });
    await expect(first.log.commit(large('i'))).rejects.toThrow('is full');

    await raiseLimit(nats);
    await expect.poll(() => outcomeOf(first.log.commit(large('j')))).toBe(7);
    const third = await open(storage, { leastLogBytes: 1000 });
    await expect.poll(() => third.count('Saved a snapshot')).toBe(1);
    const fourth = await open(storage);
    expect(fourth.count('Loaded a snapshot')).toBe(1);
    const all = [first, second, third, fourth];
    for (const { log } of all) await log.commit(put('last', {}));
    for (const { engine } of all) await expect.poll(() => engine.version).toBe(11);
    expect(new Set(all.map(({ engine }) => stateOf(engine))).size).toBe(1);
  });

  test('no server applies a message that NATS delivers and then takes back', async () => {
    const { first, storage, operator } = await fillAccount();
    const refused = (entry) =>
      `{"rowcast":2,"type":"part","writer":"w","entry":${entry},"part":0,"parts":1,"read":0,"skipped":0}\n` +
      `{"type":"clearFilters","table":"refused","view":"v"${' '.repeat(100_000)}}\n`;
    // The first message of each pair wakes the reader, which now and then finds the second.
    for (let entry = 1; entry <= 400; entry++) {
      await Promise.allSettled(['wake', refused(entry)].map((message) => operator.client.publish(SUBJECT, message)));
    }
    expect(await first.log.commit(put('last', {}))).toEqual({ version: 6 });
    expect(stateOf((await open(storage)).engine) === stateOf(first.engine)).toBe(true);
  });
});

describeWithNats('a real loss in the log', () => {
  async function writeLog(format, count) {
    const nats = await startNats();
    const { log } = await open({ nats: { servers: nats.servers } }, { leastLogBytes: Infinity });
    const { client } = await connectOperator(nats.servers);
    for (let entry = 1; entry <= count; entry++) {
      const command: any = {
        type: 'filterWhere',
        table: 't',
        view: 'v',
        column: 'c',
        value: `#${entry}#`.padEnd(200_000),
      };
      const head = { rowcast: 1, type: 'part', writer: 'w', entry, part: 0, parts: 1 };
      if (format === 2) await log.commit(command);
      else await client.publish(SUBJECT, `${JSON.stringify(head)}\n${JSON.stringify(command)}\n`);
    }
    await log.close();
    await nats.nodes[0].stop('SIGINT');
    const folder = join(nats.nodes[0].directory, 'jetstream/$G/streams', STREAM, 'msgs');
    const bytes = readFileSync(join(folder, '1.blk'));
    bytes[bytes.indexOf('#2#')] = 0;
    writeFileSync(join(folder, '1.blk'), bytes);
    return { ...nats, folder };
  }

  test('is noticed when a message is damaged, and NATS still counts it', async () => {
    const { servers, nodes } = await writeLog(1, 3);
    await nodes[0].start();
    const joiner = await beginOpening({ nats: { servers } }, { stallMs: 600 });
    await expect(joiner.log.loaded).rejects.toThrow('lacks the commits after message 1');
  });

  test.for([2, 1])('is noticed by what writers in format %i had read, when NATS shows only a gap', async (format) => {
    // Enough for commits to follow in a second file.
    const { servers, nodes, folder } = await writeLog(format, 46);
    expect(readdirSync(folder)).toContain('2.blk');
    rmSync(join(folder, '1.idx'));
    // NATS cuts the file short at the damage, and by its next start has forgotten that.
    await nodes[0].start();
    await nodes[0].stop('SIGINT');
    await nodes[0].start();
    const joiner = await beginOpening({ nats: { servers } }, { stallMs: 600 });
    await expect(joiner.log.loaded).rejects.toThrow('has lost commits before message');
    expect(joiner.log.isReady).toBe(false);
  });

  test.for([2, 3])('is noticed when someone deletes message %i of 3', async (position) => {
    const { servers } = await startNats();
    const { streams } = await connectOperator(servers);
    await streams.add({ name: STREAM, subjects: [SUBJECT], description: 'Rowcast log, format 2' });
    const { log } = await open({ nats: { servers } });
    for (const rowId of 'abc') await log.commit(put(rowId, {}));
    await streams.deleteMessage(STREAM, position);
    const joiner = await beginOpening({ nats: { servers } }, { stallMs: 600 });
    await expect(joiner.log.loaded).rejects.toThrow(`lacks the commits after message ${position - 1}`);
  });
});
