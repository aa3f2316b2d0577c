import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { Database } from '../../src/index.js';
import { ROOT } from '../support/command.js';
import { startServer } from '../support/start-server.js';
import { SNIPPETS } from './snippets.js';

const programs = SNIPPETS.filter(({ language }) => language !== 'json');
const subscriptions = programs.filter(({ code }) => /subscription|watchWindow/.test(code));

/** Runs a snippet as it is printed, but for the port. */
async function runSnippet({ language, code }, database) {
  const { url } = await startServer({ database });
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

test('the docs show each client, and all but the first snippet subscribe', () => {
  expect(subscriptions).toEqual(programs.slice(1));
  expect(subscriptions.map(({ heading }) => heading).join()).toBe(
    'curl,graphql-ws,Apollo Client,urql,watchWindow,applyChange',
  );
});

test('the curl snippet writes a row and reads it back', async () => {
  const { exited, output } = await runSnippet(programs[0], new Database());
  await exited;
  expect(output()).toBe('{"data":{"addRow":{"version":1}}}{"data":{"getView":["name=Ada score=36"]}}');
});

test.each(subscriptions)('the $heading snippet prints the rows, and then a write', async (snippet) => {
  const database = new Database();
  database.addRow('1', { name: 'Ada', score: 36 });
  const { output } = await runSnippet(snippet, database);
  await expect.poll(output).toContain('Ada');
  database.addRow('2', { name: 'Grace', score: 52 });
  await expect.poll(output).toContain('Grace');
  expect(output()).not.toMatch(/error|warning/i);
});
