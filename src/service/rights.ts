import { type Command, type Stamp, isViewCommand, tablesOf } from '../engine/commands/command.js';
import { DEFAULT_NAME } from '../engine/commands/command-builder.js';
import type { Engine } from '../engine/engine.js';
import { RowcastError, quote } from '../engine/errors.js';
import { type Viewer, mayNotRead } from '../engine/formulas/viewer.js';
import type { Columns } from '../engine/values/json.js';

/** What one client may do. Unless they are a role's, subscriptions share a feed only among clients with the very same object. */
export interface Rights {
  canRead(table: string): boolean;
  /** Covers the table's rows, its named views and its definition. */
  canWrite(table: string): boolean;
}

export const FULL_RIGHTS: Rights = { canRead: () => true, canWrite: () => true };
export const READ_RIGHTS: Rights = { canRead: () => true, canWrite: () => false };

/** The rights of a caller with a role. These answers are only a first word: the engine applies the rules themselves. */
export class RoleRights implements Rights, Viewer {
  readonly role: string;
  readonly claims: Columns;
  /** By `Date.now()`. */
  readonly expiresAt: number | undefined;
  readonly #engine: Engine;

  constructor(engine: Engine, role: string, claims: Columns, expiresAt?: number) {
    this.#engine = engine;
    this.role = role;
    this.claims = claims;
    this.expiresAt = expiresAt;
  }

  canRead(table: string): boolean {
    return this.#engine.tables.get(table)?.plan?.access.has(this.role) ?? false;
  }

  canWrite(table: string): boolean {
    const rules = this.#engine.tables.get(table)?.definition.access ?? [];
    return rules.some(({ role, write }) => role === this.role && write !== undefined);
  }
}

const viewers = new WeakMap<Rights, Viewer>();

/** Undefined for a client that may read everything. An application's own rights may have a `role` that means something else. */
export function viewerOf(rights: Rights): Viewer | undefined {
  if (rights === FULL_RIGHTS || rights === READ_RIGHTS) return undefined;
  if (rights instanceof RoleRights) return rights;
  if (!viewers.has(rights)) viewers.set(rights, { canRead: (table) => may(rights, 'canRead', table) });
  return viewers.get(rights);
}

/** Only `true` admits: an async check would answer with a promise, which is truthy. */
export function may(rights: Rights, action: keyof Rights, table: string): boolean {
  const answer: unknown = rights[action](table);
  return answer === true;
}

export function requireRead(rights: Rights, table: string): void {
  if (!may(rights, 'canRead', table)) throw mayNotRead(table);
}

export function requireWrite(rights: Rights, table: string): void {
  if (may(rights, 'canWrite', table)) return;
  throw new RowcastError(
    'FORBIDDEN',
    `You may not write to table ${quote(table)}. Use credentials that may; to sort or filter for yourself, give where and orderBy.`,
  );
}

export function requireRightsFor(rights: Rights, command: Command): void {
  if (rights === FULL_RIGHTS) return;
  const writesRows = !isViewCommand(command) && !['define', 'restore', 'dropTable'].includes(command.type);
  if (rights instanceof RoleRights && !writesRows) {
    throw new RowcastError(
      'FORBIDDEN',
      'A role cannot define or drop a table, or change a named view. To sort or filter for yourself, give where and orderBy.',
    );
  }
  const tables = tablesOf(command);
  // A transaction with no writes is still a commit.
  for (const table of tables.length > 0 ? tables : [DEFAULT_NAME]) requireWrite(rights, table);
  for (const table of tablesReadBy(command, tables)) requireRead(rights, table);
}

/** The part of a command's stamp that says who makes it. */
export function callerStamp(rights: Rights, command: Command, engine: Engine): Stamp | undefined {
  if (rights === FULL_RIGHTS) return undefined;
  if (rights instanceof RoleRights) return { role: rights.role, claims: rights.claims };
  const related = new Set(
    tablesOf(command).flatMap((table) => [...(engine.tables.get(table)?.family?.plan.tables.keys() ?? [])]),
  );
  // A definition reads whatever its links reach, and may show that to anyone.
  if (command.type === 'define') for (const table of related) requireRead(rights, table);
  const unreadable = [...related].filter((table) => !may(rights, 'canRead', table));
  return unreadable.length > 0 ? { unreadable } : undefined;
}

/** Whether a condition held, or how many rows matched, tells the writer about the rows. */
function tablesReadBy(command: Command, tables: readonly string[]): readonly string[] {
  if (command.type === 'updateRows' || command.type === 'deleteRows' || command.type === 'define') return tables;
  if (command.type !== 'transact') return [];
  return [...new Set(command.writes.filter((write) => write.if ?? 'compute' in write).map(({ table }) => table))];
}
