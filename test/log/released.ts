import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, onTestFinished } from 'vitest';
import { ROOT } from '../support/command.js';

/** Rowcast 0.1, which writes format 1. */
const COMMIT = 'ad8a7cc';

const isSkipped = spawnSync('git', ['cat-file', '-e', COMMIT], { cwd: ROOT }).status !== 0 && !process.env.CI;
if (isSkipped)
  process.stderr.write(`The upgrade tests are skipped. They need commit ${COMMIT}: git fetch --unshallow\n`);

/** With CI set, these tests fail instead of skipping when the history is missing. */
export const describeWithRelease = describe.skipIf(isSkipped);

/** Builds the release once for the suite. Returns the function that starts its `rowcast serve`. */
export function useRelease() {
  let root;
  beforeAll(async () => {
    root = mkdtempSync(join(tmpdir(), 'rowcast-release-'));
    const archive = join(root, 'release.tar');
    execFileSync('git', ['archive', '-o', archive, COMMIT, 'src', 'package.json', 'schema.graphql'], { cwd: ROOT });
    execFileSync('tar', ['-xf', archive, '-C', root]);
    symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'));
    const entryPoints = readdirSync(join(root, 'src'), { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.ts') && !file.startsWith('web'))
      .map((file) => join(root, 'src', file));
    await build({ entryPoints, outdir: join(root, 'dist'), format: 'esm', platform: 'node', target: 'es2023' });
  });
  afterAll(() => rmSync(root, { recursive: true, force: true }));

  /** Resolves once the server is ready, or else has ended, with an empty `url`. */
  return async function serveRelease(args) {
    const child = spawn(process.execPath, [join(root, 'dist/cli/main.js'), 'serve', '--port', '0', ...args]);
    const server = { url: '', stderr: '', child, stop };
    const closed = once(child, 'close');
    async function stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      await closed;
    }
    onTestFinished(() => stop('SIGKILL'));
    child.stdout.on('data', (text) => (server.url += String(text).trim()));
    child.stderr.on('data', (text) => (server.stderr += text));
    await Promise.race([once(child.stdout, 'data'), closed]);
    return server;
  };
}
