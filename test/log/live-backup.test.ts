import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test } from 'vitest';
import { backUp } from '../../src/server/index.js';
import { COMMAND, ROOT, runCommand, serveCommand, temporaryDirectory } from '../support/command.js';
import { run } from '../support/graphql-clients.js';
import { Ledger } from './ledger.js';
import { open, put } from './support.js';

const isSkipped = spawnSync('strace', ['-V']).status !== 0 && !process.env.CI;
if (isSkipped) process.stderr.write('The tests that slow down an open are skipped. They need strace.\n');

/** Runs the command with a pause of 0.2 s each time that it maps one of `files`. */
async function runSlowly(args, files) {
  const trace = join(temporaryDirectory(), 'trace');
  const slowing = ['-o', trace, '-e', 'trace=mmap', '-e', 'inject=mmap:delay_enter=200000'];
  const child = spawn('strace', [
    ...files.flatMap((file) => ['-P', file]),
    ...slowing,
    process.execPath,
    COMMAND,
    ...args,
  ]);
  onTestFinished(() => void child.kill('SIGKILL'));
  const [stderr, [code]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  return { code, stderr, pauses: readFileSync(trace, 'utf8').match(/DELAYED/g)?.length ?? 0 };
}

/** Runs `work` beside a busy server, then checks that a restart has every commit. */
async function besideWrites(work) {
  const data = temporaryDirectory();
  const server = await serveCommand(['--data', data]);
  const ledger = new Ledger(3, 1000);
  await ledger.begin(server.url);
  let isWriting = true;
  const writers = ledger.acknowledged.map(async (_, writer) => {
    while (isWriting) expect(await ledger.write(server.url, writer)).toBeUndefined();
  });
  await Promise.all([work(data, ledger).finally(() => (isWriting = false)), ...writers]);
  server.child.kill('SIGKILL');
  await server.exited;
  await ledger.audit((await serveCommand(['--data', data])).url);
}

describe.skipIf(isSkipped)('a live store loses nothing', () => {
  test('to backups that are slow to open it, and each has the commits from before it', () =>
    besideWrites(async (data, ledger) => {
      await expect.poll(() => ledger.versions.size).toBeGreaterThan(0);
      const version = Math.max(...ledger.versions);
      const targets = [0, 1, 2].map(() => temporaryDirectory());
      const backUpTo = (target) => runSlowly(['backup', data, target], [join(data, 'data.mdb')]);
      for (const { code, stderr, pauses } of await Promise.all(targets.map(backUpTo))) {
        expect([code, stderr, pauses > 0]).toEqual([0, '', true]);
      }
      for (const target of targets) {
        const { engine } = await open({ data: target });
        expect(engine.version).toBeGreaterThanOrEqual(version);
        expect(engine.tables.get('entries')!.store.count).toBe(engine.version - 1);
      }
    }));

  test('to a second server, which is refused before it opens the store', () =>
    besideWrites(async (data) => {
      const serveSlowly = (file) => runSlowly(['serve', '--port', '0', '--data', data], [join(data, file)]);
      const refusal = { code: 1, stderr: expect.stringContaining('Another Rowcast server') };
      expect(await serveSlowly('data.mdb')).toEqual({ ...refusal, pauses: 0 });
      expect(await serveSlowly('owner')).toMatchObject(refusal);
    }));
});

test('writes wait while another process opens the store, and go on if it is killed', async () => {
  const data = temporaryDirectory();
  const { log, engine } = await open({ data }, { stallMs: 300 });
  const script = `import { readFileSync, writeSync } from 'node:fs';
    import { betweenCommits } from './dist/log/disk/directory-lock.js';
    await betweenCommits(process.argv[1], () => writeSync(1, 'opening') && readFileSync(0));`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script, data], { cwd: ROOT });
  onTestFinished(() => void child.kill('SIGKILL'));
  await once(child.stdout, 'data');
  await expect(log.commit(put('a', {}))).rejects.toMatchObject({ code: 'UNAVAILABLE' });
  expect(engine.version).toBe(0);
  child.kill('SIGKILL');
  await expect.poll(() => engine.version).toBe(1);
});

test("after a backup by the server's own process, other processes still find its locks", async () => {
  const data = temporaryDirectory();
  const { log } = await open({ data });
  await backUp(data, temporaryDirectory());
  await log.commit(put('a', { n: 1 }));
  expect((await runCommand(['serve', '--port', '0', '--data', data])).stderr).toContain('Another Rowcast server');
  const target = temporaryDirectory();
  expect(await runCommand(['backup', data, target])).toMatchObject({ code: 0, stderr: '' });
  expect(await run((await serveCommand(['--data', target])).url, '{ getView }')).toEqual({ getView: ['n=1'] });
});

test('rowcast backup fails with one line', async () => {
  expect(await runCommand(['backup', temporaryDirectory(), temporaryDirectory()])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^rowcast: .* holds no Rowcast data .*\n$/),
  });
});
