import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { COMMAND, ROOT, temporaryDirectory } from '../support/command.js';
import { run } from '../support/graphql-clients.js';
import { bearer } from '../support/signed-tokens.js';

test('the example in docs/access.md runs, and gives the answers shown', async () => {
  const page = readFileSync(join(ROOT, 'docs/access.md'), 'utf8');
  const [definition, script, ...steps] = [...page.matchAll(/^```\w+\n([^]*?)^```/gm)].map(([, code]) => code);
  const cwd = temporaryDirectory();
  writeFileSync(join(cwd, 'notes.json'), definition);
  // With `exec`, the server takes the place of the shell that called it, and so ends with the test.
  const shell = spawn('sh', ['-c', `rowcast() { exec node "$COMMAND" "$@"; }\n${script}`], {
    cwd,
    env: { PATH: process.env.PATH, COMMAND, ROWCAST_PORT: '0' },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  onTestFinished(() => void shell.kill());
  let printed = '';
  for await (const text of shell.stdout) if ((printed += text).endsWith('/graphql\n')) break;
  const lines = printed.trim().split('\n');
  const url = lines.pop();
  const tokens = Object.fromEntries(lines.map((line) => line.split(' ')));

  expect(steps.length).toBeGreaterThan(0);
  for (let at = 0; at < steps.length; at += 2) {
    const [, user] = /^# With (\w+)'s token/.exec(steps[at])!;
    expect(await run(url, steps[at], {}, bearer(tokens[user])), steps[at]).toEqual(JSON.parse(steps[at + 1]));
  }
});
