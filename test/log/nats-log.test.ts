import { once } from 'node:events';
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { nkeys } from '@nats-io/transport-node';
import { describe, expect, onTestFinished, test } from 'vitest';
import { toChunks } from '../../src/log/format/chunks.js';
import { commandLines } from '../../src/log/format/command-lines.js';
import { encodeMessage } from '../../src/log/nats/message.js';
import { TIMED_OUT, within } from '../../src/log/within.js';
import { runCommand, serveCommand, temporaryDirectory } from '../support/command.js';
import { connectOperator, describeWithNats, freePort, startNats } from '../support/nats.js';
import { applyDirectly, beginOpening, increment, open, outcomeOf, put, putMany, stateOf } from './support.js';

const STREAM = 'rowcast-default';
const SUBJECT = 'rowcast.default.log';
const EAGER = { leastLogBytes: 20_000, trimDelayMs: 50 };

/** The messages that a writer would send for one commit. */
function messagesFor(writer, command, partBytes = 100_000) {
  const bodies = [...toChunks(commandLines([{ command }]), partBytes)];
  return bodies.map((body, part) =>
    encodeMessage({ type: 'part', writer, entry: 1, part, parts: bodies.length }, body),
  );
}

/** A way to one NATS server that the test can break. */
async function startLink(url) {
  const sockets = new Set<any>();
  const link = { url: '', isUp: true, dropsAnswers: false, cut: () => sockets.forEach((socket) => socket.destroy()) };
  const server = createServer((near) => {
    if (!link.isUp) return void near.destroy();
    const far = connect(Number(new URL(url).port), '127.0.0.1');
    near.pipe(far);
    far.on('data', (bytes) => link.dropsAnswers || near.write(bytes));
    for (const socket of [near, far]) {
      sockets.add(socket.setNoDelay());
      socket.on('error', () => {}).on('close', () => [near, far].forEach((end) => end.destroy()));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  link.url = `nats://127.0.0.1:${(server.address() as any).port}`;
  return link;
}

const lastPosition = async ({ streams }) => (await streams.info(STREAM)).state.last_seq;
const firstPosition = async ({ streams }) => (await streams.info(STREAM)).state.first_seq;

describeWithNats('servers on one NATS', () => {
  test('agree on which of their conditional writes wins', async () => {
    const { servers } = await startNats();
    const all = await Promise.all([0, 1, 2].map(() => open({ nats: { servers } })));
    await all[0].log.commit(put('counter', { n: 0 }));
    for (let n = 0; n < 20; n++) {
      const outcomes = await Promise.all(all.map(({ log }) => outcomeOf(log.commit(increment('counter', n)))));
      expect(outcomes.map(String).toSorted()).toEqual([`${n + 2}`, 'CONFLICT', 'CONFLICT']);
    }
    for (const { engine } of all) await expect.poll(() => stateOf(engine)).toContain('"version":21');
    expect(new Set(all.map(({ engine }) => stateOf(engine))).size).toBe(1);
  });

  test('share nothing across namespaces', async () => {
    const { servers } = await startNats();
    const east = await open({ nats: { servers, namespace: 'east' } });
    const west = await open({ nats: { servers, namespace: 'west' } });
    await east.log.commit(put('a', {}, 'orders'));
    expect(await west.log.commit(put('a', {}, 'trades'))).toEqual({ version: 1 });
    expect((await open({ nats: { servers, namespace: 'east' } })).engine.tableNames).toEqual(['orders']);
  });

  test('send large commits at once, in messages as small as NATS asks', async () => {
    const { servers } = await startNats({ config: 'max_payload: 8KB' });
    const all = await Promise.all([0, 1].map(() => open({ nats: { servers } }, EAGER)));
    await Promise.all(all.map(({ log }, at) => log.commit(putMany(10_000, `t${at}`))));
    await expect.poll(() => all.some(({ count }) => count('Saved a snapshot'))).toBe(true);
    all.push(await open({ nats: { servers } }));
    const { state } = applyDirectly([putMany(10_000, 't0'), putMany(10_000, 't1')]);
    for (const { engine } of all) await expect.poll(() => stateOf(engine) === state).toBe(true);
  });

  test('apply a commit once when its answer is lost and it is sent again', async () => {
    const { servers } = await startNats();
    const link = await startLink(servers[0]);
    const operator = await connectOperator(servers);
    const writer = await open({ nats: { servers: [link.url] } });
    const other = await open({ nats: { servers } });
    link.dropsAnswers = true;
    const committed = writer.log.commit({ type: 'putRows', table: 't', rowIds: null, rows: [{ n: 1 }] });
    await expect.poll(() => lastPosition(operator)).toBeGreaterThanOrEqual(2);
    link.dropsAnswers = false;
    link.cut();
    expect(await committed).toEqual({ version: 1 });
    expect(await other.log.commit(put('a', {}))).toEqual({ version: 2 });
    expect(other.engine.tables.get('t')!.store.count).toBe(1);
  });

  test('show nothing of a commit whose writer stopped halfway, and all of one that spans a snapshot', async () => {
    const { servers } = await startNats();
    const first = await open({ nats: { servers } }, EAGER);
    const operator = await connectOperator(servers);
    const dead = messagesFor('dead', putMany(20_000, 'dead'));
    const slow = messagesFor('slow', putMany(20_000, 'slow'));
    for (const message of [...dead.slice(0, -1), ...slow.slice(0, -1)]) await operator.client.publish(SUBJECT, message);
    await first.log.commit(putMany(20_000));
    await expect.poll(() => firstPosition(operator)).toBeGreaterThan(dead.length);

    const second = await open({ nats: { servers } });
    expect(second.engine.tableNames).toEqual(['default']);
    await operator.client.publish(SUBJECT, slow.at(-1));
    const { state } = applyDirectly([putMany(20_000), putMany(20_000, 'slow')]);
    for (const { engine } of [first, second]) await expect.poll(() => stateOf(engine) === state).toBe(true);
  });

  test("give up a dead writer's parts, all at the same place in the log", async () => {
    const { servers } = await startNats();
    const patient = await open({ nats: { servers } });
    const hasty = await open({ nats: { servers } }, { stallMs: 50 });
    const operator = await connectOperator(servers);
    const [first, last] = messagesFor('dead', put('a', {}), 50);
    await operator.client.publish(SUBJECT, first);
    await expect.poll(() => lastPosition(operator)).toBeGreaterThan(1);
    await operator.client.publish(SUBJECT, last);
    expect(await patient.log.commit(put('b', {}))).toEqual({ version: 1 });
    await expect.poll(() => stateOf(hasty.engine)).toBe(stateOf(patient.engine));
  });

  test('trim the log and old snapshots, and one that fell behind the trim reloads', async () => {
    const { servers } = await startNats();
    const link = await startLink(servers[0]);
    const operator = await connectOperator(servers);
    const ahead = await open({ nats: { servers } }, EAGER);
    const behind = await open({ nats: { servers: [link.url] } });
    await behind.log.commit(put('a', {}, 'dropped'));
    link.isUp = false;
    link.cut();
    await ahead.log.commit({ type: 'dropTable', table: 'dropped' });
    for (let round = 1; round <= 4; round++) {
      await ahead.log.commit(putMany(3000, 't', () => ({ text: `round ${round}` })));
      await expect.poll(() => ahead.count('Saved a snapshot')).toBe(round);
    }
    await expect.poll(async () => (await operator.streams.info(STREAM)).state.messages).toBe(1);
    await expect.poll(async () => (await operator.streams.info(`OBJ_${STREAM}`)).state.num_subjects).toBe(2);
    expect([behind.engine.version, behind.log.isReady]).toEqual([1, true]);

    const readiness: boolean[] = [];
    behind.engine.listeners.add(() => readiness.push(behind.log.isReady));
    link.isUp = true;
    await expect.poll(() => behind.log.isReady && behind.engine.version).toBe(6);
    expect(readiness).toEqual([false]);
    expect(stateOf(behind.engine)).toBe(stateOf(ahead.engine));
    expect(await behind.log.commit(put('a', {}))).toEqual({ version: 7 });
  });

  test('leave a snapshot to one of them, and take none in the middle of a large commit', async () => {
    const { servers } = await startNats();
    const all = await Promise.all([0, 1, 2].map(() => open({ nats: { servers } }, EAGER)));
    const saved = () => all.flatMap(({ reports }) => reports.filter(({ message }) => message === 'Saved a snapshot'));
    await all[0].log.commit(putMany(150, 't', () => ({ text: 'x'.repeat(20_000) })));
    await expect.poll(() => saved().length).toBeGreaterThan(0);
    for (const { log } of all) await log.commit(put('a', {}));
    expect(saved()).toMatchObject([{ version: 1 }]);
  });

  test('fall back on the log when the latest snapshot has lost chunks', async () => {
    const { servers } = await startNats();
    const first = await open({ nats: { servers } }, { leastLogBytes: 20_000 });
    await first.log.commit(putMany(20_000));
    await expect.poll(() => first.count('Saved a snapshot')).toBe(1);
    await (await connectOperator(servers)).streams.purge(`OBJ_${STREAM}`, { seq: 2 });
    expect(stateOf((await open({ nats: { servers } })).engine) === stateOf(first.engine)).toBe(true);
  });

  test("skip a stranger's message, and stop at one in a newer format", async () => {
    const { servers } = await startNats();
    const { log, engine } = await open({ nats: { servers } });
    const { client } = await connectOperator(servers);
    await client.publish(SUBJECT, 'hello');
    expect(await log.commit(put('a', {}))).toEqual({ version: 1 });
    await client.publish(SUBJECT, '{"rowcast":3,"type":"new"}\n');
    await expect.poll(() => log.isReady).toBe(false);
    await expect(log.commit(put('b', {}))).rejects.toThrow('is in format 3');
    await expect(open({ nats: { servers } })).rejects.toThrow('Upgrade Rowcast');
    expect(engine.version).toBe(1);
  });
});

describeWithNats('when NATS', () => {
  test('is down, reads go on, writes are refused as not made, and all resumes when it is back', async () => {
    const { servers, nodes } = await startNats();
    const { log, engine, count } = await open({ nats: { servers } }, { stallMs: 3000 });
    await log.commit(put('a', {}));
    await nodes[0].stop();
    await expect.poll(() => count('Lost the connection to NATS')).toBe(1);
    await expect(log.commit(put('b', {}))).rejects.toMatchObject({
      code: 'UNAVAILABLE',
      message: 'NATS cannot be reached. The write was not made, so it is safe to retry.',
      details: { outcomeUnknown: false },
    });
    expect([log.isReady, engine.version]).toEqual([true, 1]);
    await nodes[0].start();
    await expect.poll(() => outcomeOf(log.commit(put('c', {})))).toBeTypeOf('number');
    expect(engine.row('default', 'b')).toBeNull();
  });

  test('hangs, the outcome is unknown, and the write is applied once if it lands', async () => {
    const { servers, nodes } = await startNats();
    const { log, engine } = await open({ nats: { servers } }, { stallMs: 500 });
    const { connection } = await connectOperator(servers);
    nodes[0].signal('SIGSTOP');
    await expect.poll(() => within(300, connection.flush())).toBe(TIMED_OUT);
    await expect(log.commit(put('a', {}))).rejects.toMatchObject({
      code: 'UNAVAILABLE',
      message: expect.stringContaining('The outcome is unknown'),
      details: { outcomeUnknown: true },
    });
    nodes[0].signal('SIGCONT');
    await expect.poll(() => engine.version).toBe(1);
  });

  test('is full, writes are refused as not made', async () => {
    const { servers } = await startNats({ config: 'jetstream { max_file_store: 1MB }' });
    const { log, engine } = await open({ nats: { servers } });
    await expect(log.commit(putMany(200, 't', () => ({ text: 'x'.repeat(10_000) })))).rejects.toMatchObject({
      message: expect.stringContaining('NATS JetStream is full'),
      details: { outcomeUnknown: false },
    });
    expect(engine.version).toBe(0);
  });

  test('is restored from a backup, a new server has that data, and one that is ahead stands aside', async () => {
    const {
      servers,
      nodes: [node],
    } = await startNats();
    const backup = temporaryDirectory();
    const ahead = await open({ nats: { servers } }, { leastLogBytes: 20_000, stallMs: 3000 });
    await ahead.log.commit(putMany(3000));
    await expect.poll(() => ahead.count('Saved a snapshot')).toBe(1);
    const backedUp = stateOf(ahead.engine);
    await node.stop('SIGINT');
    cpSync(node.directory, backup, { recursive: true });
    await node.start();
    await expect.poll(() => outcomeOf(ahead.log.commit(put('later', {})))).toBeTypeOf('number');

    await node.stop('SIGINT');
    rmSync(node.directory, { recursive: true });
    cpSync(backup, node.directory, { recursive: true });
    await node.start();
    const fresh = await open({ nats: { servers } });
    expect(stateOf(fresh.engine)).toBe(backedUp);
    // The log grows past where the other server stands, with another history.
    for (let at = 0; at < 5; at++) await fresh.log.commit(put('other', { at }));
    await expect.poll(() => ahead.log.isReady).toBe(false);
    await expect(ahead.log.commit(put('a', {}))).rejects.toThrow('has lost commits that this server holds');
    expect([ahead.engine.row('default', 'later')?.rowId, ahead.engine.row('default', 'other')]).toEqual([
      'later',
      null,
    ]);
  });

  test('has lost the start of the log, no server starts on the rest', async () => {
    const { servers } = await startNats();
    const { log } = await open({ nats: { servers } });
    for (const rowId of ['a', 'b', 'c']) await log.commit(put(rowId, {}));
    await (await connectOperator(servers)).streams.purge(STREAM, { seq: 3 });
    const joiner = await beginOpening({ nats: { servers } }, { stallMs: 600 });
    await expect(joiner.log.loaded).rejects.toThrow('lacks the commits after message 0, and no snapshot has them');
    expect([joiner.log.isReady, joiner.engine.version]).toEqual([false, 0]);
  });
});

describeWithNats('opening the NATS log', () => {
  test('fails with one line when nothing listens', async () => {
    const url = `nats://127.0.0.1:${await freePort()}`;
    const { code, stderr } = await runCommand(['serve', '--port', '0', '--nats', url]);
    expect({ code, stderr }).toEqual({
      code: 1,
      stderr: `rowcast: Cannot connect to NATS at ${url} (connection refused). Check the URL, and that nats-server runs there.\n`,
    });
  });

  test('fails without JetStream', async () => {
    const { servers } = await startNats({ hasJetStream: false });
    await expect(open({ nats: { servers } })).rejects.toThrow('Start nats-server with -js');
  });

  test('fails on what the server cannot give', async () => {
    const { servers } = await startNats();
    await expect(open({ nats: { servers, replicas: 3 } })).rejects.toThrow('with 3 replicas');
    await expect(open({ nats: { servers: [servers[0].replace('nats:', 'tls:')] } })).rejects.toThrow('tls');
  });

  test.each([
    [{ description: 'Rowcast log, format 3' }, 'is in format 3, but this Rowcast reads only up to format 2'],
    [{ description: 'Orders' }, 'is not a Rowcast log'],
    [{ description: 'Rowcast log, format 1', max_age: 3600e9 }, 'is set to drop old messages'],
  ])('fails on a stream with %j', async (config, message) => {
    const { servers } = await startNats();
    await (await connectOperator(servers)).streams.add({ name: STREAM, subjects: [SUBJECT], ...config });
    await expect(beginOpening({ nats: { servers } })).rejects.toThrow(message);
  });

  describe('with credentials', () => {
    test('takes a user and password from the environment, and shows neither', async () => {
      const { servers } = await startNats({ config: 'authorization { user: ann, password: sesame }' });
      const env = { ROWCAST_NATS: servers[0], ROWCAST_NATS_USER: 'ann', ROWCAST_LOG_LEVEL: 'debug' };
      const refused = await runCommand(['serve', '--port', '0'], { env: { ...env, ROWCAST_NATS_PASSWORD: 'sesamy' } });
      expect(refused).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/^rowcast: .* refused the credentials.*\n$/),
      });
      const { child, exited } = await serveCommand([], { env: { ...env, ROWCAST_NATS_PASSWORD: 'sesame' } });
      child.kill('SIGTERM');
      const { code, stderr } = await exited;
      expect(code).toBe(0);
      expect(stderr + refused.stderr).not.toContain('sesam');
    });

    test('takes a token', async () => {
      const { servers } = await startNats({ config: 'authorization { token: sesame }' });
      await expect(open({ nats: { servers } })).rejects.toThrow('asks for credentials');
      expect((await open({ nats: { servers, credentials: { token: 'sesame' } } })).log.isReady).toBe(true);
    });

    test('takes an NKey seed from a file', async () => {
      const user = nkeys.createUser();
      const file = join(temporaryDirectory(), 'user.nk');
      writeFileSync(file, `${Buffer.from(user.getSeed()).toString()}\r\n`);
      const { servers } = await startNats({ config: `authorization { users: [{ nkey: ${user.getPublicKey()} }] }` });
      expect((await open({ nats: { servers, credentials: { file } } })).log.isReady).toBe(true);
    });

    test('takes a .creds file', async () => {
      const [operator, account, system, user] = [
        nkeys.createOperator(),
        nkeys.createAccount(),
        nkeys.createAccount(),
        nkeys.createUser(),
      ];
      const unlimited = { subs: -1, data: -1, payload: -1 };
      const limits = { ...unlimited, conn: -1, disk_storage: -1, mem_storage: -1, streams: -1, consumer: -1 };
      const operatorFile = join(temporaryDirectory(), 'operator.jwt');
      writeFileSync(operatorFile, jwtFor(operator, operator, { type: 'operator' }));
      const { servers } = await startNats({
        config: `operator: "${operatorFile}", system_account: ${system.getPublicKey()}, resolver: MEMORY, resolver_preload: {
          ${account.getPublicKey()}: "${jwtFor(account, operator, { type: 'account', limits })}"
          ${system.getPublicKey()}: "${jwtFor(system, operator, { type: 'account' })}"
        }`,
      });
      const block = (name, text) => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n\n`;
      const file = join(temporaryDirectory(), 'user.creds');
      writeFileSync(
        file,
        block('NATS USER JWT', jwtFor(user, account, { type: 'user', ...unlimited })) +
          block('USER NKEY SEED', Buffer.from(user.getSeed()).toString()),
      );
      const { log } = await open({ nats: { servers, credentials: { file } } });
      expect(await log.commit(put('a', {}))).toEqual({ version: 1 });
    });

    test('needs only the documented subjects, and names one that is denied', async () => {
      const userWith = (name, subjects) =>
        `{ user: ${name}, password: p, permissions: { publish: ${JSON.stringify(subjects)}, subscribe: "_INBOX.>" } }`;
      const users = [
        userWith('ann', ['$JS.API.>', SUBJECT, `$O.${STREAM}.>`]),
        userWith('bo', ['$JS.API.>']),
        userWith('cy', [SUBJECT]),
      ];
      const { servers } = await startNats({ config: `authorization { users: [${users.join()}] }` });
      const openAs = (user) => open({ nats: { servers, credentials: { user, password: 'p' } } }, EAGER);
      const ann = await openAs('ann');
      await ann.log.commit(putMany(3000));
      await expect.poll(() => ann.count('Saved a snapshot')).toBe(1);
      const bo = await openAs('bo');
      expect(bo.engine.version).toBe(1);
      await expect(bo.log.commit(put('a', {}))).rejects.toThrow(`NATS denies this user the subject ${SUBJECT}`);
      await expect(openAs('cy')).rejects.toThrow('NATS denies this user the subject $JS.API.');
    });
  });
});

function jwtFor(subject, issuer, claims) {
  const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const body = { iss: issuer.getPublicKey(), sub: subject.getPublicKey(), nats: { ...claims, version: 2 } };
  const signed = `${encode({ typ: 'JWT', alg: 'ed25519-nkey' })}.${encode(body)}`;
  return `${signed}.${Buffer.from(issuer.sign(Buffer.from(signed))).toString('base64url')}`;
}
