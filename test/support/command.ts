import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const COMMAND = join(ROOT, 'dist/cli/main.js');

export function temporaryDirectory() {
  const directory = mkdtempSync(join(tmpdir(), 'rowcast-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** Starts the built command. It is killed when the test ends. */
export function startCommand(args, { env = {}, cwd = ROOT }: any = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => name !== 'NODE_ENV' && !name.startsWith('ROWCAST_'));
  const child = spawn(process.execPath, [COMMAND, ...args], { cwd, env: { ...Object.fromEntries(inherited), ...env } });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const exited = once(child, 'close').then(([code, signal]) => ({ code, signal, ...output }));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exited;
  });
  return { child, output, exited };
}

export function runCommand(args, { input = '', ...options }: any = {}) {
  const { child, exited } = startCommand(args, options);
  child.stdin.on('error', () => {}).end(input);
  return exited;
}

/** Runs `rowcast serve` on a free port, unless `args` name one, and waits until it prints its URL. */
export async function serveCommand(args: string[] = [], options?) {
  const started = startCommand(['serve', '--port', '0', ...args], options);
  await Promise.race([
    once(started.child.stdout, 'data'),
    started.exited.then(({ stderr }) => Promise.reject(new Error(`The server ended: ${stderr}`))),
  ]);
  const url = started.output.stdout.trim();
  return { ...started, url, origin: new URL(url).origin };
}
