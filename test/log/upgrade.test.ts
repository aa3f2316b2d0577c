import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { backUp } from '../../src/server/index.js';
import { temporaryDirectory } from '../support/command.js';
import { addRows, ask, run } from '../support/graphql-clients.js';
import { accountWith, connectOperator, describeWithNats, startNats } from '../support/nats.js';
import { describeWithRelease, useRelease } from './released.js';
import { beginOpening, open, put, stateOf, transact } from './support.js';

const STREAM = 'rowcast-default';
const UPGRADE = 'is in format 2, but this Rowcast reads only up to format 1. Upgrade Rowcast.';
const ROWS = '{ view { version rows { rowId } } }';

const add = (url, rowId, text = '') => addRows(url, [{ rowId, columns: { text } }]);
const idsIn = (engine) => JSON.parse(stateOf(engine)).tables[0].rows.map(({ rowId }) => rowId);
const readinessOf = async ({ url }) => (await fetch(new URL('/readyz', url))).status;

function expectRefusal({ url, child, stderr }, holder) {
  expect([url, child.exitCode]).toEqual(['', 1]);
  expect(stderr).toContain(`rowcast: ${holder} ${UPGRADE}`);
}

describeWithRelease('with Rowcast 0.1,', () => {
  const serveRelease = useRelease();

  /** Enough for a snapshot, with a commit after it. */
  async function fill(server) {
    await add(server.url, 'a', 'x'.repeat(5_000_000));
    await expect.poll(() => server.stderr).toContain('Saved a snapshot');
    await add(server.url, 'b');
  }

  test('a directory carries on, and is closed to the release from the first new write', async () => {
    const data = temporaryDirectory();
    const first = await serveRelease(['--data', data]);
    await fill(first);
    await first.stop('SIGKILL');

    await (await open({ data })).log.close();
    const second = await serveRelease(['--data', data]);
    await add(second.url, 'c');
    await second.stop();

    const upgraded = await open({ data });
    expect(await upgraded.log.commit(put('d', {}))).toEqual({ version: 4 });
    await upgraded.log.close();
    const before = readFileSync(join(data, 'data.mdb'));
    expectRefusal(await serveRelease(['--data', data]), data);
    expect(readFileSync(join(data, 'data.mdb')).equals(before)).toBe(true);
    expect(idsIn((await open({ data })).engine)).toEqual(['a', 'b', 'c', 'd']);
  });

  test('neither takes a directory from the other, and a backup waits until the release has stopped', async () => {
    const data = temporaryDirectory();
    const current = await open({ data });
    expect((await serveRelease(['--data', data])).stderr).toContain('Another Rowcast server');
    await current.log.close();

    const [older, target] = [temporaryDirectory(), temporaryDirectory()];
    const release = await serveRelease(['--data', older]);
    await add(release.url, 'a');
    await expect(open({ data: older })).rejects.toThrow('Another Rowcast server');
    await expect(backUp(older, target)).rejects.toThrow('cannot pause for a backup');
    await release.stop();
    await backUp(older, target);
    const restored = await serveRelease(['--data', target]);
    expect(await run(restored.url, ROWS)).toEqual({ view: { version: 1, rows: [{ rowId: 'a' }] } });
  });

  describeWithNats('on NATS,', () => {
    test('the release stops at the first new commit, and applies nothing after it', async () => {
      const { servers } = await startNats();
      const args = ['--nats', servers[0]];
      const release = await serveRelease(args);
      await fill(release);
      const { log, engine } = await open({ nats: { servers } });
      await add(release.url, 'c');
      await expect.poll(() => idsIn(engine)).toEqual(['a', 'b', 'c']);
      const before = await run(release.url, ROWS);

      await log.commit(put('d', {}));
      await expect.poll(() => readinessOf(release)).toBe(503);
      expect((await transact(release.url, [{ rowId: 'e', columns: {} }])).errors).toMatchObject([
        { message: expect.stringContaining(UPGRADE), extensions: { outcomeUnknown: false } },
      ]);
      expect(await log.commit(put('f', {}))).toEqual({ version: 5 });
      expect(await run(release.url, ROWS)).toEqual(before);
      expect(release.stderr).toContain(UPGRADE);
      expectRefusal(await serveRelease(args), 'A commit in the log');
      expect(idsIn((await open({ nats: { servers } })).engine)).toEqual(['a', 'b', 'c', 'd', 'f']);
    });

    test('the release stops at a new snapshot, whether it is starting or has fallen behind', async () => {
      const { servers } = await startNats();
      const args = ['--nats', servers[0]];
      const release = await serveRelease(args);
      await add(release.url, 'a');
      const { streams, manager } = await connectOperator(servers);
      release.child.kill('SIGSTOP');
      for (const { name } of await manager.consumers.list(STREAM).next()) await manager.consumers.delete(STREAM, name);

      const { log } = await open({ nats: { servers } }, { leastLogBytes: 1000, trimDelayMs: 50 });
      await log.commit(put('b', { text: 'x'.repeat(2000) }));
      await expect.poll(async () => (await streams.info(STREAM)).state.first_seq).toBeGreaterThan(2);
      release.child.kill('SIGCONT');
      await expect.poll(() => release.stderr).toContain(`The latest snapshot ${UPGRADE}`);
      expect(await readinessOf(release)).toBe(503);
      expect((await ask(release.url, ROWS)).data).toEqual({ view: { version: 1, rows: [{ rowId: 'a' }] } });
      expectRefusal(await serveRelease(args), 'The latest snapshot');
    });

    test('the release does not start on a new namespace', async () => {
      const { servers } = await startNats();
      await open({ nats: { servers } });
      expectRefusal(await serveRelease(['--nats', servers[0]]), `The NATS stream ${STREAM}`);
    });

    test("a log that the release left with a gap, at its account's limit, opens", async () => {
      const { servers } = await startNats({ config: accountWith('1MB') });
      const release = await serveRelease(['--nats', servers[0]]);
      for (const rowId of 'abcde') await add(release.url, rowId, 'x'.repeat(200_000));
      await expect(add(release.url, 'f', 'x'.repeat(200_000))).rejects.toThrow('is full');
      // This one is stored, but the release cannot read on to it.
      const unanswered = add(release.url, 'g').catch(() => undefined);
      const { streams } = await connectOperator(servers);
      await expect.poll(async () => (await streams.info(STREAM)).state.last_seq).toBe(7);
      await release.stop('SIGKILL');
      await unanswered;

      const { log, engine } = await beginOpening({ nats: { servers } });
      await log.loaded;
      await log.commit(put('h', {}));
      expect(idsIn(engine).join('')).toBe('abcdegh');
    });
  });
});
