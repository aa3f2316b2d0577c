import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { COMMAND, ROOT, temporaryDirectory } from './support/command.js';
import { connect, run } from './support/graphql-clients.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const blocks = [...read('docs/tutorial.md').matchAll(/^```(\w+)\n([^]*?)^```/gm)].map(([, language, code]) => ({
  language,
  code,
}));

/** Runs a block as a terminal would, in a process group of its own, on a free port. */
function inTerminal(code) {
  const directory = temporaryDirectory();
  writeFileSync(join(directory, 'rowcast'), `#!/bin/sh\nexec "${process.execPath}" "${COMMAND}" "$@"\n`, {
    mode: 0o755,
  });
  const env = { ...process.env, PATH: `${directory}:${process.env.PATH}`, ROWCAST_PORT: '0', no_proxy: '127.0.0.1' };
  const shell = spawn('bash', ['-ec', code], { cwd: ROOT, env, detached: true, stdio: ['ignore', 'pipe', 'ignore'] });
  const closed = once(shell, 'close');
  const terminal = {
    output: '',
    async stop() {
      if (shell.exitCode === null && shell.signalCode === null) process.kill(-shell.pid!, 'SIGKILL');
      await closed;
    },
  };
  shell.stdout.setEncoding('utf8').on('data', (text) => (terminal.output += text));
  onTestFinished(() => terminal.stop());
  return terminal;
}

test('the tutorial’s steps give the answers shown', async () => {
  let [url, server, checked] = ['', undefined as any, 0];
  let latest: () => unknown = () => undefined;
  for (const { language, code } of blocks) {
    if (language === 'sh' && code.includes('rowcast serve')) {
      await server?.stop();
      server = inTerminal(code);
      await expect.poll(() => server.output).toMatch(/\/graphql\n/);
      url = server.output.trim();
    } else if (language === 'sh') {
      const terminal = inTerminal(code.replace('http://127.0.0.1:4000/graphql', url));
      latest = () => JSON.parse(/^data: (.*)$/m.exec(terminal.output)?.[1] ?? '{}').data;
    } else if (code.startsWith('subscription')) {
      let event;
      const sink = { next: ({ data }: any) => (event = data), error: () => undefined, complete: () => undefined };
      connect('WebSocket', url).subscribe({ query: code }, sink);
      latest = () => event;
    } else if (language === 'graphql') {
      const data = await run(url, code);
      if (!code.startsWith('mutation')) latest = () => data;
    } else if (language === 'json') {
      await expect.poll(latest).toEqual(JSON.parse(code));
      checked++;
    } else {
      expect(read('examples/definitions.json')).toContain(code.trim());
    }
  }
  expect(checked).toBe(4);
});
