import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { ROOT, runCommand, temporaryDirectory } from '../support/command.js';
import { open } from './support.js';

// Each of these is refused before any connection is tried.
const servers = ['nats://127.0.0.1:1'];

test.each([
  [{ data: '' }, 'data is empty'],
  [{ data: 5 }, 'data must be a string'],
  [{ data: 'here', nats: { servers } }, 'data cannot go with nats'],
  [{ nats: 'nats://ann:secret@127.0.0.1:1' }, 'nats must be an object'],
  [{ nats: { servers: [] } }, 'nats.servers must be a list of one or more URLs'],
  [{ nats: { servers: 'nats://ann:secret@127.0.0.1:1' } }, 'nats.servers must be a list'],
  [{ nats: { servers: ['http://127.0.0.1:1'] } }, 'nats.servers[0] must be a URL such as'],
  [{ nats: { servers: [...servers, '127.0.0.1:70000'] } }, 'nats.servers[1] must be a URL such as'],
  [{ nats: { servers: ['nats://ann:secret@127.0.0.1:1'] } }, 'nats.servers[0] has credentials in its URL'],
  [{ nats: { servers, replica: 3 } }, 'nats has no field "replica"'],
  [{ nats: { servers, replicas: 6 } }, 'nats.replicas must be a whole number from 1 to 5, but it is 6'],
  [{ nats: { servers, namespace: 'a.>' } }, 'nats.namespace must be 1 to 64 lower-case letters'],
  [{ nats: { servers, credentials: 'secret' } }, 'nats.credentials must be { user, password }'],
  [{ nats: { servers, credentials: { token: 'secret', user: 'ann' } } }, 'nats.credentials must be'],
  [{ nats: { servers, credentials: { file: 'secret' } } }, 'Cannot read the file of NATS credentials (ENOENT)'],
  [{ nats: { servers, credentials: { file: `${ROOT}/package.json` } } }, 'neither a .creds file nor'],
])('the options %j are refused, and no secret is shown', async (options, message) => {
  const error = await open(options).catch((refusal) => refusal);
  expect(error.message).toContain(message);
  expect(error.message).not.toContain('secret');
});

test.each([
  [['--nats-namespace', 'eu'], {}, '--nats-namespace does nothing without --nats'],
  [
    [],
    { ROWCAST_NATS: servers[0], ROWCAST_NATS_PASSWORD: 'secret' },
    'ROWCAST_NATS_USER and ROWCAST_NATS_PASSWORD go together',
  ],
  [
    ['--nats', servers[0], '--nats-credentials', 'file'],
    { ROWCAST_NATS_TOKEN: 'secret' },
    'NATS takes one kind of credentials',
  ],
])('serve %j with %j ends with one line', async (args, env, message) => {
  const { code, stderr } = await runCommand(['serve', '--port', '0', ...args], { env });
  expect({ code, lines: stderr.split('\n') }).toEqual({ code: 1, lines: [expect.stringContaining(message), ''] });
  expect(stderr).not.toContain('secret');
});

test('each mode loads only its own storage package', async () => {
  const script = `
    import { createRequire } from 'node:module';
    import { createServer } from 'rowcast/server';
    const modules = createRequire(import.meta.url).cache;
    for (const options of [{}, { data: process.argv[1] }]) {
      await (await createServer(options)).close();
      console.log(['lmdb', 'nats-io'].filter((name) => Object.keys(modules).some((path) => path.includes(name))).join());
    }`;
  const args = ['--input-type=module', '-e', script, temporaryDirectory()];
  expect((await promisify(execFile)(process.execPath, args, { cwd: ROOT })).stdout).toBe('\nlmdb\n');
});
