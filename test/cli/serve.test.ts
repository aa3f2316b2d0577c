import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { runCommand, serveCommand } from '../support/command.js';
import { addRows, ask, connect, post, run, subscribe } from '../support/graphql-clients.js';
import { openSocket } from '../support/raw-http.js';

test('it prints its loopback URL alone, and logs JSON without row data', async () => {
  const { url, child, exited } = await serveCommand(['--log-level', 'debug']);
  await addRows(url, [{ rowId: 'private', columns: { private: 'private' } }]);
  await fetch(`${url}?query={row(rowId:"private"){line}}`);
  child.kill('SIGINT');
  const { code, stdout, stderr } = await exited;
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^http:\/\/127\.0\.0\.1:\d+\/graphql\n$/)]);
  expect(
    stderr
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).msg),
  ).toContain('Answered a request');
  expect(stderr).not.toContain('private');
});

test('a port in use gets one clear line', async () => {
  const { port } = new URL((await serveCommand()).url);
  expect(await runCommand(['serve', '--port', port])).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/^rowcast: Port \d+ is in use\..*\n$/),
  });
});

test.for<any>([
  [['--host', '0.0.0.0'], {}, 'ROWCAST_TOKEN'],
  [[], { ROWCAST_HOST: '::', ROWCAST_ALLOW_UNAUTHENTICATED: 'false' }, 'ROWCAST_TOKEN'],
  [[], { ROWCAST_ALLOW_UNAUTHENTICATED: 'maybe' }, 'true or false'],
  [[], { ROWCAST_TOKEN: '' }, 'printable'],
  [['--port', '70000'], {}, 'from 0 to 65535'],
  [['--max-memory-bytes', 'lots'], {}, '64MB'],
])('%j with %j does not start', async ([args, env, message]) => {
  const { code, stderr } = await runCommand(['serve', '--port', '0', ...args], { env });
  expect([code, stderr.trim().split('\n')]).toEqual([1, [expect.stringContaining(message)]]);
});

test.for<any>([
  [[], { ROWCAST_TOKEN: 'secret' }, 401],
  [['--allow-unauthenticated'], {}, 200],
])('beyond loopback it starts with %j and %j', async ([args, env, status]) => {
  const { url } = await serveCommand(['--host', '0.0.0.0', ...args], { env });
  expect((await post(url.replace('0.0.0.0', '127.0.0.1'), '{ getView }')).status).toBe(status);
});

test('every flag has an environment variable, and the flag wins', async () => {
  const help = (await runCommand(['serve', '--help'])).stdout.replaceAll(/\s+/g, ' ');
  const flags = [...(await runCommand(['serve', '--help'])).stdout.matchAll(/^ {2}--([a-z-]+)/gm)].map(
    ([, name]) => name,
  );
  expect(flags.length).toBeGreaterThan(25);
  expect(flags.filter((name) => !help.includes(`env: ROWCAST_${name.toUpperCase().replaceAll('-', '_')})`))).toEqual(
    [],
  );

  const env = {
    ROWCAST_MAX_ALIASES: '1',
    ROWCAST_MAX_TABLES: '1',
    ROWCAST_ALLOW_ORIGIN: 'https://a.example, https://b.example',
  };
  const { url } = await serveCommand(['--max-aliases', '2'], { env });
  expect(await run(url, '{ a: getView b: getView }', {}, { origin: 'https://b.example' })).toEqual({ a: [], b: [] });
  await addRows(url, [], 'one');
  await expect(addRows(url, [], 'two')).rejects.toThrow('maxTables');
});

test('SIGTERM finishes a write in flight, and subscribers reconnect to the next server', async () => {
  const { url, child, exited, output } = await serveCommand();
  const retrying = { retryAttempts: 1000, retry: () => new Promise((resolve) => setTimeout(resolve, 50)) };
  const watchers = [
    subscribe(connect('SSE', url, retrying), 'subscription { view { rows { rowId } } }'),
    subscribe(
      connect('WebSocket', url, { ...retrying, retryWait: retrying.retry, shouldRetry: () => true }),
      'subscription { view { rows { rowId } } }',
    ),
  ];
  const raw = openSocket(url);
  await Promise.all([raw.outcome, ...watchers.map((watcher) => watcher.event(0))]);

  const write = request(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', expect: '100-continue' },
  });
  await once(write, 'continue');
  child.kill('SIGTERM');
  await expect.poll(() => output.stderr).toContain('Shutting down');
  write.end(JSON.stringify({ query: 'mutation { addRow(rowId: 1, columns: {}) { version } }' }));
  expect(await text((await once(write, 'response'))[0])).toBe('{"data":{"addRow":{"version":1}}}');
  expect([await raw.closed, (await exited).code]).toEqual([expect.stringMatching(/^1001 /), 0]);

  await serveCommand(['--port', new URL(url).port]);
  await addRows(url, [{ rowId: 'after', columns: {} }]);
  for (const watcher of watchers)
    await expect.poll(() => watcher.events.at(-1)).toEqual({ rows: [{ rowId: 'after' }] });
});

test('a process with a small heap refuses growth instead of dying', async () => {
  const { url } = await serveCommand([], { env: { NODE_OPTIONS: '--max-old-space-size=128' } });
  const query = 'mutation ($rows: [RowInput!]!) { addRows(rows: $rows) { version } }';
  let errors;
  for (let batch = 0; batch < 400 && !errors; batch++) {
    // Two-byte texts and columns of their own take the most heap for their size.
    const rows = Array.from({ length: 500 }, (_, at) => ({
      rowId: `${batch}.${at}`,
      columns: { [`c${batch}.${at}`]: 1, text: `${batch}.${at}`.padEnd(500, 'Ｚ') },
    }));
    ({ errors } = await ask(url, query, { rows }));
  }
  expect(errors).toMatchObject([{ extensions: { limit: 'maxMemoryBytes' } }]);
  expect((await run(url, '{ view { count } }')).view.count).toBeGreaterThan(10_000);
  await run(url, 'mutation { dropTable(table: "default") { version } }');
  expect(await addRows(url, [{ rowId: 1, columns: {} }])).toHaveProperty('addRows');
});
