import { checkList, checkObject, checkString } from '../engine/arguments.js';
import { badInput, quote } from '../engine/errors.js';

export interface PostgresOptions {
  /** As in `postgres://user:password@host:5432/database`. */
  readonly url: string;
  /** The tables to follow, as `orders` or `sales.orders`. Each has that name here too. */
  readonly tables: readonly string[];
}

export function checkPostgresOptions(options: PostgresOptions): void {
  checkObject(options, 'postgres', ['url', 'tables']);
  checkPostgresUrl(options.url);
  const tables = checkList(options.tables, 'postgres.tables', checkString);
  if (tables.length === 0) throw badInput('There are no tables to follow. Name at least one.');
  const repeated = tables.find((table, at) => tables.indexOf(table) < at);
  if (repeated !== undefined) throw badInput(`Table ${quote(repeated)} is named twice among those to follow.`);
}

/** The message must not show the URL, which holds the password. */
export function checkPostgresUrl(url: unknown): void {
  if (typeof url === 'string' && isSoundUrl(url)) return;
  throw badInput(
    'The Postgres URL must look like postgres://user:password@host:5432/database, with special characters percent-encoded.',
  );
}

function isSoundUrl(url: string): boolean {
  // With a Unix socket the host is empty, which `URL` takes only when there is no user.
  const withHost = url.replace('@/', '@host/');
  if (!/^postgres(ql)?:\/\//.test(url) || !URL.canParse(withHost)) return false;
  // A password with a bare / or # would be read as a port and a database, and then be shown in errors.
  const { pathname, hash } = new URL(withHost);
  return !(pathname + hash).includes('@');
}
