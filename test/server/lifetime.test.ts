import { once } from 'node:events';
import { Server, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startServer } from '../support/start-server.js';

const limits = { maxStallMs: 1000 };
const ROUTES = [
  ['/graphql', 'application/json', '{"query":"mutation { addRow(rowId: 1, columns: {}) { version } }"}'],
  ['/tables/t/import', 'text/csv', `n\n${'1\n'.repeat(30)}`],
];

function beginUpload(url, headers, method = 'POST') {
  const upload = request(url, { method, headers, agent: false }).on('error', () => {});
  onTestFinished(() => void upload.destroy());
  return upload;
}

test("close runs each plugin's onDispose once, and waits for it", async () => {
  const disposed: string[] = [];
  const plugins = ['a', 'b'].map((name) => ({ onDispose: () => delay(20).then(() => void disposed.push(name)) }));
  const { server } = await startServer({ plugins });
  await Promise.all([server.close(), server.close()]);
  expect(disposed.toSorted()).toEqual(['a', 'b']);
});

test('Node limits the time for headers, but not for a whole request', async () => {
  const listen = vi.spyOn(Server.prototype, 'listen');
  onTestFinished(() => listen.mockRestore());
  await startServer();
  expect(listen.mock.contexts).toMatchObject([{ requestTimeout: 0, headersTimeout: 60_000 }]);
});

test.for(ROUTES)('a body for %s may take longer than maxStallMs, if it keeps coming', async ([path, type, body]) => {
  const { origin, engine } = await startServer({ limits });
  const upload = beginUpload(origin + path, { 'content-type': type });
  const answered = once(upload, 'response');
  for (const letter of body) {
    upload.write(letter);
    await delay(25);
  }
  upload.end();
  expect([(await answered)[0].statusCode, engine.version]).toEqual([200, 1]);
});

test.for(ROUTES)('a body for %s that goes silent gets 408, and nothing of it is kept', async ([path, type, body]) => {
  const { origin, engine, parts, logs } = await startServer({ limits });
  const upload = beginUpload(origin + path, { 'content-type': type, 'content-length': body.length + 1 });
  upload.write(body);
  const [response] = await once(upload, 'response');
  expect([response.statusCode, await json(response)]).toMatchObject([
    408,
    { errors: [{ extensions: { code: 'LIMIT_EXCEEDED', limit: 'maxStallMs' } }] },
  ]);
  await expect.poll(() => parts.connections.count).toBe(0);
  expect([engine.version, logs.filter(({ level }) => level === 'error')]).toEqual([0, []]);
});

test('a client is not timed out while the server is the one that does not read', async () => {
  const authorize = () => delay(1500, { canRead: () => true, canWrite: () => true });
  const { origin } = await startServer({ limits, authorize });
  const upload = beginUpload(`${origin}/tables/t/import`, { 'content-type': 'text/csv' });
  upload.end(`text\n${`${'x'.repeat(1000)}\n`.repeat(1000)}`);
  expect((await once(upload, 'response'))[0].statusCode).toBe(200);
});

test('a body that no route reads cannot go on for ever', async () => {
  const { origin } = await startServer({ limits });
  const upload = beginUpload(`${origin}/healthz`, { 'transfer-encoding': 'chunked', connection: 'keep-alive' }, 'GET');
  const trickle = setInterval(() => upload.write('x'), 20);
  onTestFinished(() => clearInterval(trickle));
  const [response] = await once(upload, 'response');
  expect(response.statusCode).toBe(200);
  await expect.poll(() => upload.socket!.destroyed).toBe(true);
});
