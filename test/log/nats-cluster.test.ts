import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { serveCommand, startCommand, temporaryDirectory } from '../support/command.js';
import { CHANGE_FIELDS, addRows, ask, connect, replay, run, subscribe } from '../support/graphql-clients.js';
import { connectOperator, describeWithNats, freePort, startNats } from '../support/nats.js';
import { Ledger } from './ledger.js';
import { open, outcomeOf, put, transact } from './support.js';

const STREAM = 'rowcast-default';
/** An election takes JetStream up to ten seconds, and may have to be held again. */
const PATIENTLY = { timeout: 90_000, interval: 50 };
const WINDOW = 'table: "entries", orderBy: [{ column: "n", ascending: false }]';

const watchWindow = (transport, { url }) =>
  subscribe(connect(transport, url), `subscription { viewChanged(${WINDOW}, limit: 25) { ${CHANGE_FIELDS} } }`);

async function leaderOf({ nodes }, { streams }) {
  let leader;
  await expect.poll(async () => (leader = (await streams.info(STREAM)).cluster.leader), PATIENTLY).toBeTruthy();
  return nodes.find(({ name }) => name === leader);
}

describeWithNats('three servers on three NATS nodes', () => {
  test(
    'lose no write, and end on one window, as the leader is killed and servers die and join',
    { timeout: 300_000 },
    async () => {
      const nats = await startNats({ size: 3 });
      const file = join(temporaryDirectory(), 'people.csv');
      writeFileSync(file, 'name\nAnn\nBo\n');
      const args = ['--nats', nats.servers.join(), file];
      // The third would refuse to make these tables itself, but must follow the others.
      const servers = await Promise.all(
        [args, args, [...args, '--max-tables', '1']].map((given) => serveCommand(given)),
      );
      const operator = await connectOperator(nats.servers);
      expect((await operator.streams.info(STREAM)).config.num_replicas).toBe(3);

      const ledger = new Ledger(6, 20_000);
      await ledger.begin(servers[0].url);
      await ledger.write(servers[0].url, 0);
      await run(servers[2].url, '{ view { version } }', {}, { 'Rowcast-Min-Version': Math.max(...ledger.versions) });
      const watchers = [watchWindow('WebSocket', servers[0]), watchWindow('SSE', servers[2])];

      let isWriting = true;
      onTestFinished(() => void (isWriting = false));
      const writing = Promise.all(
        ledger.acknowledged.map(async (_, writer) => {
          while (isWriting) await delay((await ledger.write(servers[writer % servers.length].url, writer)) ? 100 : 5);
        }),
      );
      const everyWriterGetsOn = async () => {
        const before = [...ledger.acknowledged];
        const hasGotOn = () => ledger.acknowledged.every((n, writer) => n >= before[writer] + 10);
        await Promise.race([writing, expect.poll(hasGotOn, PATIENTLY).toBe(true)]);
      };
      await everyWriterGetsOn();

      const leader = await leaderOf(nats, operator);
      await leader.stop();
      await everyWriterGetsOn();

      servers[1].child.kill('SIGKILL');
      await servers[1].exited;
      await leader.start();
      servers[1] = await serveCommand(args);
      watchers.push(watchWindow('WebSocket', servers[1]));
      await everyWriterGetsOn();

      await expect
        .poll(() => servers.some(({ output }) => output.stderr.includes('Saved a snapshot')), PATIENTLY)
        .toBe(true);
      servers.push(await serveCommand(args));
      expect(servers[3].output.stderr).toContain('Loaded a snapshot');
      watchers.push(watchWindow('SSE', servers[3]));
      await everyWriterGetsOn();
      isWriting = false;
      await writing;

      const {
        addRows: { version },
      } = await addRows(servers[0].url, [{ rowId: 'last', columns: { n: 1e9 } }], 'entries');
      const headers = { 'Rowcast-Min-Version': version };
      const query = `{ getView(table: "people") all: view(table: "entries") { version rows(limit: 1000000) { rowId } } top: view(${WINDOW}) { rows(limit: 25) { rowId columns } } }`;
      const expected = await run(servers[0].url, query);
      expect(expected.getView).toEqual(['name=Ann', 'name=Bo']);
      for (const { url } of servers) {
        await ledger.audit(url, headers);
        expect(await run(url, query, {}, headers)).toEqual(expected);
      }
      for (const { events, errors } of watchers) {
        await expect.poll(() => replay(events)).toEqual(expected.top.rows);
        expect(errors).toEqual([]);
      }
    },
  );

  test(
    'read on without a quorum, refuse writes, and let no new server in until it is back',
    { timeout: 300_000 },
    async () => {
      const nats = await startNats({ size: 3 });
      const server = await serveCommand(['--nats', nats.servers.join()]);
      const hasty = await open({ nats: { servers: nats.servers } }, { stallMs: 3000 });
      await addRows(server.url, [{ rowId: 'a', columns: { n: 1 } }]);
      const leader = await leaderOf(nats, await connectOperator(nats.servers));
      const followers = nats.nodes.filter((node) => node !== leader);
      await Promise.all(followers.map((node) => node.stop()));

      const port = await freePort();
      const joiner = startCommand(['serve', '--port', `${port}`, '--nats', nats.servers.join()]);
      const statusOf = async (origin) => (await fetch(`${origin}/readyz`)).status;
      const [{ errors }, tooEarly, hastyOutcome] = await Promise.all([
        transact(server.url, [{ rowId: 'b', columns: { n: 2 } }]),
        ask(server.url, '{ getView }', {}, { 'Rowcast-Min-Version': 2 }),
        outcomeOf(hasty.log.commit(put('c', {}, 'other'))),
      ]);
      const { code, outcomeUnknown } = errors[0].extensions;
      expect([code, hastyOutcome, tooEarly.errors[0].extensions.code]).toEqual([
        'UNAVAILABLE',
        'UNAVAILABLE',
        'UNAVAILABLE',
      ]);
      expect(errors[0].message).toContain(outcomeUnknown ? 'The outcome is unknown' : 'The write was not made');
      expect(await run(server.url, '{ getView }')).toEqual({ getView: ['n=1'] });
      expect(await statusOf(server.origin)).toBe(200);
      await expect.poll(() => statusOf(`http://127.0.0.1:${port}`)).toBe(503);

      await Promise.all(followers.map((node) => node.start()));
      await expect.poll(() => joiner.output.stdout, PATIENTLY).toContain('/graphql');
      const writeLast = async () =>
        (await transact(server.url, [{ rowId: 'd', columns: { n: 4 } }])).data?.transact.version;
      let version;
      await expect.poll(async () => (version = await writeLast()), PATIENTLY).toBeDefined();
      const { getView } = await run(server.url, '{ getView }');
      expect(getView).toBeOneOf([['n=1', 'n=4'], ...(outcomeUnknown ? [['n=1', 'n=2', 'n=4']] : [])]);
      const socket = connect('WebSocket', joiner.output.stdout.trim(), { connectionParams: { minVersion: version } });
      expect(await subscribe(socket, '{ getView }').event(0)).toEqual(getView);
    },
  );
});
