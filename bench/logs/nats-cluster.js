// Real NATS servers on loopback, for the benchmark and the tests.
import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

/** Debian puts it in /usr/sbin, which is not on every user's PATH. */
export const NATS_SERVER = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin']
  .map((directory) => join(directory, 'nats-server'))
  .find((path) => existsSync(path));

export const HOW_TO_GET_NATS = 'Install nats-server: `apt-get install nats-server`, or `brew install nats-server`.';

const portsTaken = new Set();

/** Below the range that the system hands out, so that a port stays free while its server is down. */
export async function freePort() {
  for (let tries = 0; tries < 100; tries++) {
    const port = randomInt(12_000, 32_000);
    if (portsTaken.has(port)) continue;
    portsTaken.add(port);
    const probe = createServer().listen(port, '127.0.0.1');
    try {
      await once(probe, 'listening');
    } catch {
      continue;
    }
    await once(probe.close(), 'close');
    return port;
  }
  throw new Error('Found no free port.');
}

class NatsNode {
  #args;
  #child;
  #exited;

  constructor(name, port, directory, args) {
    this.name = name;
    this.url = `nats://127.0.0.1:${port}`;
    this.directory = directory;
    this.#args = ['-a', '127.0.0.1', '-p', String(port), '--name', name, '-sd', directory, ...args];
  }

  start() {
    this.#child = spawn(NATS_SERVER, this.#args, { stdio: ['ignore', 'ignore', 'pipe'] });
    this.#exited = once(this.#child, 'close');
    return new Promise((resolve, reject) => {
      this.log = '';
      this.#child.stderr.setEncoding('utf8').on('data', (text) => {
        this.log += text;
        if (this.log.includes('Server is ready')) resolve();
      });
      this.#exited.then(() => reject(new Error(`nats-server ended: ${this.log}`)), reject);
    });
  }

  signal(name) {
    this.#child.kill(name);
  }

  async stop(signal = 'SIGKILL') {
    this.#child?.kill(signal);
    await this.#exited;
  }
}

/** `config` is the text of a configuration file. The caller must `stop` the result. */
export async function startNatsCluster({ size = 1, config = '', hasJetStream = true } = {}) {
  const root = mkdtempSync(join(tmpdir(), 'rowcast-nats-'));
  const configFile = join(root, 'nats.conf');
  writeFileSync(configFile, config);
  const routes = [];
  while (size > 1 && routes.length < size) routes.push(`nats://127.0.0.1:${await freePort()}`);
  const nodes = [];
  for (let at = 0; at < size; at++) {
    const args = ['-c', configFile, ...(hasJetStream ? ['-js'] : [])];
    if (size > 1) args.push('--cluster_name', 'rowcast', '--cluster', routes[at], '--routes', routes.join());
    nodes.push(new NatsNode(`node${at}`, await freePort(), join(root, `node${at}`), args));
  }
  const stop = async () => {
    await Promise.all(nodes.map((node) => node.stop()));
    rmSync(root, { recursive: true, force: true });
  };
  try {
    await Promise.all(nodes.map((node) => node.start()));
  } catch (error) {
    await stop();
    throw error;
  }
  return { nodes, servers: nodes.map(({ url }) => url), stop };
}
