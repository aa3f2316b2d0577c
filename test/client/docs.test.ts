import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { Database } from '../../src/index.js';
import { ROOT } from '../support/command.js';
import { freePort } from '../support/nats.js';
import { startServer } from '../support/start-server.js';
import { SNIPPETS } from './snippets.js';

const programs = SNIPPETS.filter(({ language }) => language === 'sh' || language === 'js');
const subscriptions = programs.filter(({ code }) => /subscription|watchWindow/.test(code));

/** Runs a snippet as it is printed, but for the port. */
function runSnippet({ language, code }, { url }) {
  const source = code.replaceAll('127.0.0.1:4000', new URL(url).host);
  const [program, ...args] =
    language === 'sh' ? ['sh', '-ec', source] : [process.execPath, '--input-type=module', '--eval', source];
  // In a group of its own, so that curl ends with its shell.
  const child = spawn(program, args, { cwd: ROOT, detached: true });
  const exited = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  onTestFinished(async () => {
    if (child.exitCode === null) process.kill(-child.pid!, 'SIGKILL');
    await exited;
  });
  return { exited, output: () => output };
}

test('the docs show each client, and all but the first program subscribe', () => {
  expect(subscriptions).toEqual(programs.slice(1));
  expect(subscriptions.map(({ heading }) => heading).join()).toBe(
    'curl,graphql-ws,Apollo Client,urql,urql with server-sent events,watchWindow,applyChange',
  );
});

test('the curl snippet writes a row and reads it back', async () => {
  const { exited, output } = runSnippet(programs[0], await startServer());
  await exited;
  expect(output()).toBe('{"data":{"addRow":{"version":1}}}{"data":{"getView":["name=Ada score=36"]}}');
});

test.each(subscriptions)('the $heading snippet prints the rows, and then a write', async (snippet) => {
  const database = new Database();
  database.addRow('1', { name: 'Ada', score: 36 });
  const { output } = runSnippet(snippet, await startServer({ database }));
  await expect.poll(output).toContain('Ada');
  database.addRow('2', { name: 'Grace', score: 52 });
  await expect.poll(output).toContain('Grace');
  expect(output()).not.toMatch(/error|warning/i);
});

test('every snippet but curl carries on after a restart of 5 seconds, and a server that is still loading', async () => {
  const database = new Database();
  database.addRow('1', { name: 'Ada', score: 36 });
  const port = await freePort();
  const first = await startServer({ database }, { port });
  const clients = subscriptions
    .filter(({ language }) => language === 'js')
    .map((snippet) => ({ heading: snippet.heading, ...runSnippet(snippet, first) }));
  for (const { heading, output } of clients) await expect.poll(output, { message: heading }).toContain('Ada');

  await first.server.close();
  await delay(5000);
  const endLoading = (await startServer({ database }, { port })).parts.service.holdClients();
  await delay(2000);
  database.addRow('2', { name: 'Grace', score: 52 });
  endLoading();
  for (const { heading, output } of clients) {
    await expect.poll(output, { message: heading }).toContain('Grace');
    expect(output(), heading).not.toMatch(/error|warning|UNAVAILABLE/i);
  }
});
