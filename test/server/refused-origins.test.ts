import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { createServer } from '../../src/server/index.js';
import { serveCommand } from '../support/command.js';
import { post } from '../support/graphql-clients.js';
import { startServer } from '../support/start-server.js';

async function serveWithLog(options = {}) {
  const warnings: string[] = [];
  const logger = { debug() {}, info() {}, error() {}, warn: (_, message) => warnings.push(message) };
  const { url } = await startServer({ logger, ...options });
  return { url, warnings, statusFor: async (origin) => (await post(url, '{ getView }', {}, { origin })).status };
}

test('the command logs a refused origin with a flag, and that flag admits it', async () => {
  const headers = { origin: 'http://localhost:5173' };
  const refusing = await serveCommand();
  expect((await fetch(refusing.url, { method: 'OPTIONS', headers })).status).toBe(403);
  await expect.poll(() => refusing.output.stderr).toContain('--allow-origin');
  const admitting = await serveCommand(/(--allow-origin) ([^\s"]+)/.exec(refusing.output.stderr)!.slice(1));
  expect((await post(admitting.url, '{ getView }', {}, headers)).status).toBe(200);
});

test('a server that is given no logger logs a refused origin to standard error', async () => {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  const server = await createServer();
  onTestFinished(() => server.close());
  const url = await server.listen({ port: 0 });
  expect((await post(url, '{ getView }', {}, { origin: 'http://localhost:5173' })).status).toBe(403);
  expect(write).toHaveBeenCalledWith(expect.stringContaining('--allow-origin http://localhost:5173'));
});

test('a refused WebSocket is logged, and an admitted page is not', async () => {
  const { url, warnings, statusFor } = await serveWithLog({ allowOrigins: ['http://localhost:1'] });
  expect(await statusFor('http://localhost:1')).toBe(200);
  await new Promise((resolve) => new WebSocket(url, { origin: 'http://localhost:2' }).on('error', resolve));
  expect(warnings).toEqual([
    'Refused a page from http://localhost:2. If it is yours, admit it with --allow-origin http://localhost:2',
  ]);
});

test('each origin is logged once a minute, and ten at most', async () => {
  const { warnings, statusFor } = await serveWithLog();
  for (let n = 0; n < 5; n++) await statusFor('http://localhost:1');
  expect(warnings).toHaveLength(1);
  for (let port = 2; port < 30; port++) expect(await statusFor(`http://localhost:${port}`)).toBe(403);
  expect(warnings).toHaveLength(10);
  const now = performance.now.bind(performance);
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now() + 60_000);
  onTestFinished(() => clock.mockRestore());
  await statusFor('http://localhost:1');
  expect(warnings).toHaveLength(11);
});

test.each(['null', 'http://a$(id).test', "http://a';b.test", `http://${'a'.repeat(300)}.test`])(
  'the origin %.20s is not offered as a flag to paste',
  async (origin) => {
    const { warnings, statusFor } = await serveWithLog();
    expect(await statusFor(origin)).toBe(403);
    expect(warnings).toEqual([expect.stringMatching(/^Refused a page with no usable origin.*--allow-origin\.$/)]);
  },
);
