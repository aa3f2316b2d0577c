// A real Postgres on loopback, in a temporary folder, for the benchmark and the tests.
import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Client } from 'pg';
import { freePort } from '../logs/nats-cluster.js';

/** Debian keeps the server's programs off the PATH. */
const DEBIAN = '/usr/lib/postgresql';
const debianFolders = existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, 'bin')) : [];

export const POSTGRES_BIN = [...debianFolders.toReversed(), ...(process.env.PATH ?? '').split(delimiter)].find(
  (folder) => existsSync(join(folder, 'initdb')),
);

export const HOW_TO_GET_POSTGRES = 'Install Postgres: `apt-get install postgresql`, or `brew install postgresql`.';

export const PASSWORD = 'not-for-any-log';

/** Postgres refuses to run as root. */
function unprivilegedUser() {
  if (process.getuid() !== 0) return {};
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'])));
  return { uid, gid };
}

export async function startPostgres(settings = {}) {
  const [folder, port, user] = [mkdtempSync(join(tmpdir(), 'rowcast-postgres-')), await freePort(), unprivilegedUser()];
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder };
  writeFileSync(join(folder, 'password'), PASSWORD);
  const layout = ['-D', 'data', '-U', 'postgres', '--pwfile=password', '--auth=scram-sha-256', '-E', 'UTF8'];
  await promisify(execFile)(join(POSTGRES_BIN, 'initdb'), [...layout, '--no-locale', '--no-sync'], options);

  const urlOf = (database = 'postgres', role = 'postgres') =>
    `postgres://${role}:${PASSWORD}@127.0.0.1:${port}/${database}`;
  async function connect(database, role) {
    const client = new Client(urlOf(database, role)).on('error', () => {});
    await client.connect();
    return client;
  }

  let child;
  let exited;
  async function start(changes = {}) {
    const all = { wal_level: 'logical', fsync: 'off', ...settings, ...changes };
    const where = { port, listen_addresses: '127.0.0.1', unix_socket_directories: '' };
    const flags = Object.entries({ ...all, ...where }).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
    child = spawn(join(POSTGRES_BIN, 'postgres'), ['-D', 'data', ...flags], { ...options, stdio: 'ignore' });
    exited = once(child, 'exit');
    for (; ; await sleep(25)) {
      try {
        return await (await connect()).end();
      } catch (error) {
        if (child.exitCode !== null) throw error;
      }
    }
  }
  /** SIGQUIT ends all its processes at once, as a crash would. SIGINT is an orderly shutdown. */
  async function stop(signal = 'SIGQUIT') {
    child.kill(signal);
    await exited;
  }

  await start();
  return { port, urlOf, connect, start, stop, remove: () => stop().then(() => rmSync(folder, { recursive: true })) };
}
