import { type Command, tablesOf } from '../engine/commands/command.js';
import { DEFAULT_NAME } from '../engine/commands/command-builder.js';
import { RowcastError, quote } from '../engine/errors.js';

/** What one client may do. Subscriptions share work only among clients with the very same object. */
export interface Rights {
  canRead(table: string): boolean;
  /** Covers the table's rows and its named views. */
  canWrite(table: string): boolean;
}

export const FULL_RIGHTS: Rights = { canRead: () => true, canWrite: () => true };
export const READ_RIGHTS: Rights = { canRead: () => true, canWrite: () => false };

/** Only `true` admits: an async check would answer with a promise, which is truthy. */
export function may(rights: Rights, action: keyof Rights, table: string): boolean {
  const answer: unknown = rights[action](table);
  return answer === true;
}

export function requireRead(rights: Rights, table: string): void {
  if (may(rights, 'canRead', table)) return;
  throw new RowcastError('FORBIDDEN', `You may not read table ${quote(table)}. Use credentials that may.`);
}

export function requireWrite(rights: Rights, table: string): void {
  if (may(rights, 'canWrite', table)) return;
  throw new RowcastError(
    'FORBIDDEN',
    `You may not write to table ${quote(table)}. Use credentials that may; to sort or filter for yourself, give where and orderBy.`,
  );
}

export function requireRightsFor(rights: Rights, command: Command): void {
  const tables = tablesOf(command);
  // A transaction with no writes is still a commit.
  for (const table of tables.length > 0 ? tables : [DEFAULT_NAME]) requireWrite(rights, table);
  if (command.type !== 'transact') return;
  // Whether a condition held tells the writer about the row.
  for (const write of command.writes) if (write.if) requireRead(rights, write.table);
}
