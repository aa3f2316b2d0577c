import { Client, type ClientConfig } from 'pg';
import { messageOf } from '../log/storage-error.js';
import { SetupError, codeOf } from './errors.js';

const CONNECT_MS = 10_000;
const QUERY_MS = 60_000;

/** They override those of the server, the database and the role. Any that this Postgres lacks is passed over. */
const SETTINGS = {
  // Values arrive as text, in the copy and the stream alike.
  TimeZone: 'UTC',
  DateStyle: 'ISO, YMD',
  IntervalStyle: 'iso_8601',
  extra_float_digits: '3',
  bytea_output: 'hex',
  // A policy must fail the copy rather than thin it, since the stream has every row.
  row_security: 'off',
  jit: 'off',
  default_transaction_read_only: 'off',
  statement_timeout: '0',
  transaction_timeout: '0',
  idle_session_timeout: '0',
  idle_in_transaction_session_timeout: '0',
  // A server that has vanished must lose its lock, so that another can take over.
  wal_sender_timeout: '30s',
  tcp_keepalives_idle: '15',
  tcp_keepalives_interval: '5',
  tcp_keepalives_count: '3',
  tcp_user_timeout: '60s',
};

/** The connection is cut when `signal` aborts, which fails its queries. One for replication takes no parameters. */
export async function connect(url: string, signal: AbortSignal, kind: 'queries' | 'replication'): Promise<Client> {
  signal.throwIfAborted();
  const config: ClientConfig & { replication?: string } = {
    connectionString: url,
    fallback_application_name: 'rowcast',
    connectionTimeoutMillis: CONNECT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: 15_000,
    ...(kind === 'replication' ? { replication: 'database' } : { query_timeout: QUERY_MS }),
  };
  const client = newClient(config);
  // The query under way, or the next one, fails too.
  client.on('error', () => undefined);
  const cut = (): void => {
    const { connection } = client;
    if (connection.stream.writable) connection.end();
    connection.stream.destroy();
  };
  signal.addEventListener('abort', cut, { once: true });
  try {
    await client.connect();
  } catch (error) {
    throw explain(error);
  }
  const values = Object.entries(SETTINGS).map(([name, value]) => `('${name}', '${value}')`);
  await client.query(
    `select set_config(name, value, false) from (values ${values.join(', ')}) wanted (name, value) join pg_settings using (name)`,
  );
  return client;
}

/** This reads the URL, and any certificates that it names. */
function newClient(config: ClientConfig): Client {
  try {
    return new Client(config);
  } catch (error) {
    throw new SetupError(`The Postgres URL cannot be used: ${messageOf(error)}.`);
  }
}

function explain(error: unknown): unknown {
  const [code, message] = [codeOf(error) ?? '', messageOf(error)];
  if (code === '53300' && message.includes('max_wal_senders'))
    return new SetupError(
      'Postgres has no WAL sender to spare. Raise max_wal_senders with ALTER SYSTEM, and restart it.',
    );
  const isRefused = /^(28|3D|42501)/.test(code) || /^SASL|does not support SSL|certificate/.test(message);
  return isRefused ? new SetupError(`Postgres refused the connection: ${message}. Check the Postgres URL.`) : error;
}
