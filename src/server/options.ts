import type { Plugin } from 'graphql-yoga';
import { checkList, checkNumber, checkObject, checkString } from '../engine/arguments.js';
import { badInput } from '../engine/errors.js';
import type { Database } from '../library/database.js';
import type { Logger } from '../log/logger.js';
import type { StorageOptions } from '../log/open-log.js';
import { type PostgresOptions, checkPostgresOptions } from '../postgres/options.js';
import type { Limits } from '../service/limits.js';
import type { Authorize } from './access/authenticate.js';
import { type JwtOptions, checkJwtOptions } from './access/jwt-options.js';

export interface ServerOptions extends StorageOptions {
  /** A database that the application also reads and writes itself. Not with `data` or `nats`. */
  readonly database?: Database;
  /** Tables to copy from Postgres and keep current. The server answers `UNAVAILABLE` until it has a copy. */
  readonly postgres?: PostgresOptions;
  /** The bearer token that may read and write. */
  readonly token?: string;
  /** The bearer token that may only read. */
  readonly readToken?: string;
  /** Accepts signed tokens, whose role picks each table's access rule. */
  readonly jwt?: JwtOptions;
  /** Decides each client's rights or role, in place of the tokens. */
  readonly authorize?: Authorize;
  /** Origins of web pages that may use the server, such as `https://dash.example.com`, or `*`. */
  readonly allowOrigins?: readonly string[];
  /** Names that the server is reached by, besides `localhost` and IP addresses, or `*`. */
  readonly allowHosts?: readonly string[];
  /** The path that every route lies under, such as `/rowcast`. */
  readonly basePath?: string;
  /** Yoga plugins. They may tailor results to a client, so with any, subscriptions share no results. */
  readonly plugins?: readonly Plugin[];
  readonly limits?: Partial<Limits>;
  /** The time between keep-alives on a subscription's connection. 15 seconds by default. */
  readonly heartbeatMs?: number;
  /** By default, warnings and errors go to standard error. */
  readonly logger?: Logger;
}

const FIELDS: readonly (keyof ServerOptions)[] = [
  'database',
  'data',
  'nats',
  'postgres',
  'token',
  'readToken',
  'jwt',
  'authorize',
  'allowOrigins',
  'allowHosts',
  'basePath',
  'plugins',
  'limits',
  'heartbeatMs',
  'logger',
];

export function checkOptions(options: ServerOptions): void {
  checkObject(options, 'options', FIELDS);
  if (options.database && (options.data !== undefined || options.nats)) {
    throw badInput(
      'database cannot go with data or nats, since its own writes would not be stored. Write through the server instead.',
    );
  }
  if (options.postgres !== undefined) checkPostgresOptions(options.postgres);
  if (options.authorize && [options.token, options.readToken, options.jwt].some((given) => given !== undefined)) {
    throw badInput('authorize cannot go with token or readToken, or with jwt. Check the token in authorize.');
  }
  if (options.jwt !== undefined) checkJwtOptions(options.jwt);
  for (const name of ['token', 'readToken'] as const) {
    // The message must not show the token.
    if (options[name] !== undefined && !(typeof options[name] === 'string' && /^[!-~]+$/.test(options[name]))) {
      throw badInput(`${name} must be one or more printable ASCII characters, with no spaces.`);
    }
  }
  if (options.token !== undefined && options.token === options.readToken) {
    throw badInput('token and readToken are the same, so readers could write. Make them differ.');
  }
  checkList(options.allowOrigins ?? [], 'allowOrigins', checkString);
  checkList(options.allowHosts ?? [], 'allowHosts', checkString);
  if (!/^(\/[\w.~-]+)*$/.test(checkString(options.basePath ?? '', 'basePath'))) {
    throw badInput('basePath must be a path such as /rowcast, with no slash at its end.');
  }
  if (checkNumber(options.heartbeatMs ?? 1, 'heartbeatMs') < 1) throw badInput('heartbeatMs must be at least 1.');
}
