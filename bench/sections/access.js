// What access rules cost. Two servers serve the same views: one to signed tokens under a rule, the other to the
// read token with an explicit `where`. They take turns, and each one's own CPU time counts.
import { deepStrictEqual } from 'node:assert';
import { randomBytes } from 'node:crypto';
import { printTable } from '../lib/report.js';
import { startWorker } from '../lib/worker.js';

const [ROWS, USERS, USERS_PER_TURN, WRITE_ROUNDS] = [1_000_000, 10_000, 500, 3];
const OPTIONS = { readToken: randomBytes(16).toString('hex'), jwt: { secret: randomBytes(32).toString('hex') } };

const sides = ['where', 'rule'].map((kind) => ({
  kind,
  server: startWorker('access'),
  users: startWorker('access-users'),
  url: '',
  eventCount: 0,
  megabytes: 0,
  cpuMs: { connecting: 0, subscribing: 0, writing: 0 },
}));

/** Does some work for all users, a few at a time. Each of them gets one message from it. */
async function measure(phase, work) {
  for (let first = 0; first < USERS; first += USERS_PER_TURN) {
    for (const side of sides) {
      const before = await side.server.call('cpuMs');
      await work(side, first);
      await side.users.call('awaitEvents', (side.eventCount += USERS_PER_TURN));
      side.cpuMs[phase] += (await side.server.call('cpuMs')) - before;
    }
  }
}

const onBoth = (work) => Promise.all(sides.map(work));
const line = (name, figureOf) => [name, ...sides.map(figureOf), figureOf(sides[1]) / figureOf(sides[0])];

try {
  await onBoth(async (side) => {
    side.url = await side.server.call('start', ROWS, OPTIONS);
    side.megabytes = await side.server.call('liveMegabytes');
  });
  await measure('connecting', ({ users, url, kind }, first) =>
    users.call('connect', url, kind, OPTIONS, first, USERS_PER_TURN),
  );
  await measure('subscribing', ({ users }, first) => users.call('subscribe', first, USERS_PER_TURN));
  for (let round = 0; round < WRITE_ROUNDS; round++)
    await measure('writing', ({ server }, first) => server.call('write', first, USERS_PER_TURN));
  await onBoth(async (side) => (side.megabytes = (await side.server.call('liveMegabytes')) - side.megabytes));
  const [expected, given] = await onBoth(({ users }) => users.call('windows'));
  deepStrictEqual(given, expected);

  printTable(
    ['10,000 users, 1,000,000 rows', 'Explicit where', 'Rule and signed token', 'Ratio'],
    [
      line('Connecting, with the check of the token (CPU µs)', ({ cpuMs }) => (cpuMs.connecting * 1000) / USERS),
      line('Subscribing (CPU µs)', ({ cpuMs }) => (cpuMs.subscribing * 1000) / USERS),
      line('A write and its event (CPU µs)', ({ cpuMs }) => (cpuMs.writing * 1000) / USERS / WRITE_ROUNDS),
      line('Live memory for each user (KB)', ({ megabytes }) => (megabytes * 1024) / USERS),
    ],
  );
} finally {
  for (const worker of sides.flatMap(({ server, users }) => [server, users])) worker.stop();
}
