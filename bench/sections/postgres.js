// Following Postgres, beside what Postgres's own clients take for the same data. All three share the machine.
import { strictEqual } from 'node:assert';
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { percentile, timeMs } from '../lib/measure.js';
import { HOW_TO_GET_POSTGRES, POSTGRES_BIN, startPostgres } from '../lib/postgres-server.js';
import { printTable } from '../lib/report.js';
import { graphql, subscribeOver, until } from '../lib/subscribers.js';
import { withWorker } from '../lib/worker.js';

const [ROWS, BACKLOG, RATE, SECONDS] = [1_000_000, 50_000, 1000, 10];
const COLUMNS = '(customer, status, amount, placed)';
const valuesFor = (n) => `${n} % 5000, (array['open', 'paid', 'sent'])[1 + ${n} % 3], (${n} % 99991) / 100.0, now()`;
const NEWEST =
  'subscription { view(table: "orders", orderBy: [{ column: "id", ascending: false }]) { rows(limit: 20) { rowId columns } } }';

const runTool = (name, args) => promisify(execFile)(join(POSTGRES_BIN, name), args);
const clock = () => performance.timeOrigin + performance.now();

async function untilCount(url, count) {
  for (const deadline = performance.now() + 200_000; performance.now() < deadline; await sleep(20)) {
    const answer = await graphql(url, '{ view(table: "orders") { count } }').catch(() => undefined);
    if (answer?.view.count === count) return;
  }
  throw new Error(`Gave up waiting for ${count} rows.`);
}

/** Wall time, and the worker's own CPU time. */
async function measure(call, work) {
  const before = await call('usage');
  const seconds = (await timeMs(work)) / 1000;
  const after = await call('usage');
  return { seconds, cpuSeconds: (after.cpuMs - before.cpuMs) / 1000, peakMegabytes: after.peakMegabytes };
}

/** For every transaction, the time from its commit to the first arrival that shows it or a later one. */
function delaysOf(commits, arrivals) {
  let next = 0;
  return commits.map(({ id, at }) => {
    while (arrivals[next].id < id) next++;
    return arrivals[next].at - at;
  });
}

async function measureDelays(postgres, sql, url, folder) {
  const [events, notices] = [[], []];
  const stop = subscribeOver.WebSocket(url, { query: NEWEST }, (text) =>
    events.push({ at: clock(), id: Number(JSON.parse(text).payload.data.view.rows[0].rowId) }),
  );
  const listener = await postgres.connect();
  await listener
    .on('notification', ({ payload }) => notices.push({ at: clock(), id: Number(payload) }))
    .query('listen orders');
  await until(() => events.length > 0, 'the first event');
  const script = join(folder, 'order.sql');
  writeFileSync(
    script,
    `with made as (insert into orders ${COLUMNS} values (${valuesFor(7)}) returning id) select pg_notify('orders', id::text) from made`,
  );
  await runTool('pgbench', [
    '-n',
    '-M',
    'prepared',
    '-f',
    script,
    '-R',
    `${RATE}`,
    '-T',
    `${SECONDS}`,
    postgres.urlOf(),
  ]);
  const commits = await sql(
    `select id, extract(epoch from pg_xact_commit_timestamp(xmin))::float8 * 1000 as at from orders where id > ${events[0].id} order by id`,
  );
  await until(() => [events, notices].every((list) => list.at(-1).id === commits.at(-1).id), 'the last event');
  stop();
  await listener.end();
  const rate = (1000 * commits.length) / (commits.at(-1).at - commits[0].at);
  return { rate, rowcast: delaysOf(commits, events), peer: delaysOf(commits, notices) };
}

async function measureMode(postgres, mode, folder) {
  const client = await postgres.connect();
  const sql = async (text) => (await client.query(text)).rows;
  await sql(`
    drop table if exists orders;
    create table orders (id serial primary key, customer int, status text, amount numeric(10, 2), placed timestamptz);
    insert into orders ${COLUMNS} select ${valuesFor('n')} from generate_series(1, ${ROWS}) n`);
  await sql('vacuum analyze orders');
  const select = await withWorker('follower', (call) =>
    measure(call, async () => strictEqual(await call('select', postgres.urlOf(), 'orders'), ROWS)),
  );
  const options = {
    postgres: { url: postgres.urlOf(), tables: ['orders'] },
    data: mode === 'disk' ? join(folder, 'data') : undefined,
  };

  const result = await withWorker('follower', async (call) => {
    let url;
    const copy = await measure(call, async () => untilCount((url = await call('start', options)), ROWS));
    const [{ pubname }] = await sql('select pubname from pg_publication order by oid desc');
    await sql("select pg_create_logical_replication_slot('peer', 'pgoutput')");

    // Postgres's sender is held still while the backlog is written, so that the writer sets no limit.
    let pid = null;
    // The stream begins a moment after the copy is served.
    for (let tries = 0; pid === null && tries < 500; tries++) {
      [{ pid }] = await sql(
        "select active_pid as pid from pg_replication_slots, pg_sleep(0.02) where slot_name <> 'peer'",
      );
    }
    process.kill(pid, 'SIGSTOP');
    try {
      await sql(
        `do $$ begin for n in 1..${BACKLOG} loop insert into orders ${COLUMNS} values (${valuesFor('n')}); commit; end loop; end $$`,
      );
    } finally {
      process.kill(pid, 'SIGCONT');
    }
    const backlog = await measure(call, () => untilCount(url, ROWS + BACKLOG));
    const [{ last }] = await sql('select pg_current_wal_flush_lsn() as last');
    const stream = ['-S', 'peer', '--start', '-E', last, '-o', 'proto_version=1', '-o', `publication_names=${pubname}`];
    const drainMs = await timeMs(() =>
      runTool('pg_recvlogical', ['-d', postgres.urlOf(), ...stream, '-f', join(folder, 'drained'), '-F', '0']),
    );
    await sql("select pg_drop_replication_slot('peer')");

    const delays = await measureDelays(postgres, sql, url, folder);
    await call('stop');
    return { mode, copy, select, backlog, drainMs, delays };
  });
  await client.end();
  return result;
}

async function report() {
  const folder = mkdtempSync(join(tmpdir(), 'rowcast-bench-'));
  const postgres = await startPostgres({ track_commit_timestamp: 'on', autovacuum: 'off' });
  const results = [];
  try {
    for (const mode of ['memory', 'disk']) results.push(await measureMode(postgres, mode, folder));
  } finally {
    await postgres.remove();
    rmSync(folder, { recursive: true });
  }
  printTable(
    ['First copy of 1,000,000 rows', 'Seconds', 'CPU seconds', 'Peak MB', 'SELECT with pg, seconds', 'Ratio'],
    results.map(({ mode, copy, select }) => [
      mode,
      copy.seconds,
      copy.cpuSeconds,
      copy.peakMegabytes,
      select.seconds,
      copy.seconds / select.seconds,
    ]),
  );
  printTable(
    ['One-row transactions a second', 'Rowcast', 'CPU µs each', 'pg_recvlogical to a file', 'Ratio'],
    results.map(({ mode, backlog, drainMs }) => [
      mode,
      BACKLOG / backlog.seconds,
      (1e6 * backlog.cpuSeconds) / BACKLOG,
      (1000 * BACKLOG) / drainMs,
      drainMs / 1000 / backlog.seconds,
    ]),
  );
  printTable(
    ['Commit to subscriber, ms', 'Transactions a second', 'p50', 'p99', 'LISTEN p50', 'LISTEN p99'],
    results.map(({ mode, delays: { rate, rowcast, peer } }) => [
      mode,
      rate,
      ...[rowcast, peer].flatMap((delays) => [percentile(delays, 0.5), percentile(delays, 0.99)]),
    ]),
  );
}

if (POSTGRES_BIN) await report();
else console.log(`Skipped. ${HOW_TO_GET_POSTGRES}`);
