import { readFile } from 'node:fs/promises';
import {
  type Authenticator,
  type ConnectionOptions,
  type NatsConnection,
  connect,
  credsAuthenticator,
  errors,
  nkeyAuthenticator,
} from '@nats-io/transport-node';
import type { NatsOptions } from '../nats-options.js';
import { StorageError, messageOf } from '../storage-error.js';

/** For each server. */
const CONNECT_MS = 3000;

/** Fails if no server can be reached now. Once connected, it reconnects for as long as it takes. */
export async function connectToNats({ servers, credentials }: NatsOptions): Promise<NatsConnection> {
  const options: ConnectionOptions = {
    ...(await authenticationBy(credentials)),
    name: 'rowcast',
    servers: [...servers],
    tls: servers.some((server) => server.startsWith('tls://')) ? {} : undefined,
    timeout: CONNECT_MS,
    maxReconnectAttempts: -1,
    reconnectTimeWait: 500,
    ignoreAuthErrorAbort: true,
    // A server that hangs must be left while a write can still be saved.
    pingInterval: 2000,
    maxPingOut: 3,
    noAsyncTraces: true,
  };
  try {
    return await connect(options);
  } catch (error) {
    const place = `NATS at ${servers.join(', ')}`;
    if (error instanceof errors.AuthorizationError || error instanceof errors.UserAuthenticationExpiredError) {
      throw new StorageError(
        `${place} ${credentials ? 'refused the credentials. Check' : 'asks for credentials. Give'} --nats-credentials, ROWCAST_NATS_USER and ROWCAST_NATS_PASSWORD, or ROWCAST_NATS_TOKEN.`,
      );
    }
    throw new StorageError(
      `Cannot connect to ${place} (${messageOf(error) || 'no answer'}). Check the URL, and that nats-server runs there.`,
      { cause: error },
    );
  }
}

async function authenticationBy(credentials: NatsOptions['credentials']): Promise<ConnectionOptions> {
  if (!credentials) return {};
  if ('token' in credentials) return { token: credentials.token };
  if ('user' in credentials) return { user: credentials.user, pass: credentials.password };
  return { authenticator: await readAuthenticator(credentials.file) };
}

/** The messages leave out the path, since a secret is easily given in its place. */
async function readAuthenticator(file: string): Promise<Authenticator> {
  const text = await readFile(file, 'utf8').catch((error: NodeJS.ErrnoException) => {
    throw new StorageError(`Cannot read the file of NATS credentials (${error.code}). Check its path and its mode.`);
  });
  const tidy = `${text.trim().replaceAll('\r\n', '\n')}\n`;
  const authenticator = tidy.includes('NATS USER JWT')
    ? credsAuthenticator(Buffer.from(tidy))
    : nkeyAuthenticator(Buffer.from(/^SU[A-Z2-7]+$/m.exec(tidy)?.[0] ?? 'none'));
  try {
    authenticator('trial');
  } catch {
    throw new StorageError(
      "The file of NATS credentials is neither a .creds file nor a user's NKey seed. Give one of those.",
    );
  }
  return authenticator;
}
