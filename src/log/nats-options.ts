import { checkList, checkObject, describe } from '../engine/arguments.js';
import { badInput } from '../engine/errors.js';

export interface NatsOptions {
  /** Such as `nats://10.0.0.1:4222`. With `tls://`, TLS is required. */
  readonly servers: readonly string[];
  /** `file` is the path of a `.creds` file, or of a file with an NKey seed. */
  readonly credentials?:
    { readonly user: string; readonly password: string } | { readonly token: string } | { readonly file: string };
  /** Copies that JetStream keeps of a new namespace. By default 3 on a cluster, and 1 on a single server. */
  readonly replicas?: number;
  /** Servers with the same namespace share one database. `default` by default. */
  readonly namespace?: string;
}

export const DEFAULT_NAMESPACE = 'default';
/** JetStream's own limit. */
export const MOST_REPLICAS = 5;

// No message here shows a server's URL or a credential: either may hold a secret.

export function checkNatsOptions(options: unknown): void {
  if (typeof options === 'string' || Array.isArray(options)) {
    throw badInput("nats must be an object, such as { servers: ['nats://10.0.0.1:4222'] }.");
  }
  const fields = ['servers', 'credentials', 'replicas', 'namespace'];
  const { servers, credentials, replicas = 1, namespace = DEFAULT_NAMESPACE } = checkObject(options, 'nats', fields);
  if (!Array.isArray(servers) || servers.length === 0) {
    throw badInput('nats.servers must be a list of one or more URLs, such as nats://10.0.0.1:4222.');
  }
  checkList(servers, 'nats.servers', checkServer);
  if (credentials !== undefined) checkCredentials(credentials);
  if (typeof replicas !== 'number' || !Number.isInteger(replicas) || replicas < 1 || replicas > MOST_REPLICAS) {
    throw badInput(`nats.replicas must be a whole number from 1 to ${MOST_REPLICAS}, but it is ${describe(replicas)}.`);
  }
  // A stream's name becomes a directory's, and some file systems ignore case.
  if (typeof namespace !== 'string' || !/^[a-z0-9_-]{1,64}$/.test(namespace)) {
    throw badInput(
      `nats.namespace must be 1 to 64 lower-case letters, digits, "-" or "_", but it is ${describe(namespace)}.`,
    );
  }
}

function checkServer(server: unknown, name: string): void {
  if (typeof server === 'string' && server.includes('@')) {
    throw badInput(
      `${name} has credentials in its URL. Give them in nats.credentials, or in ROWCAST_NATS_USER and ROWCAST_NATS_PASSWORD, or ROWCAST_NATS_TOKEN.`,
    );
  }
  const match =
    typeof server === 'string' && /^(?:(?:nats|tls):\/\/)?(?:[\w.-]+|\[[\da-fA-F:.]+\])(?::(\d+))?$/.exec(server);
  const port = match ? Number(match[1] ?? 1) : 0;
  if (port < 1 || port > 65_535)
    throw badInput(`${name} must be a URL such as nats://10.0.0.1:4222 or tls://nats.internal.`);
}

function checkCredentials(credentials: unknown): void {
  const given = Object.entries(typeof credentials === 'object' ? (credentials ?? {}) : {});
  const names = given.map(([name]) => name).toSorted();
  const areTexts = given.every(([, value]) => typeof value === 'string' && value !== '');
  if (areTexts && ['password,user', 'token', 'file'].includes(names.join())) return;
  throw badInput(
    'nats.credentials must be { user, password }, { token } or { file }, with strings that are not empty.',
  );
}
