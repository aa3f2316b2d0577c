import type { Follow } from '../commands/follow.js';
import type { DefinedTable } from '../defined-table.js';
import { requireFollowable } from '../definitions/require-followable.js';
import { RowcastError, quote } from '../errors.js';
import type { Draft } from './draft.js';

export function followedAmong(tables: ReadonlyMap<string, DefinedTable>): DefinedTable[] {
  return [...tables.values()].filter(({ following }) => following);
}

/** Throws if the table's rows belong to Postgres. */
export function requireNotFollowed(table: DefinedTable | undefined): void {
  if (!table?.following) return;
  throw new RowcastError(
    'FORBIDDEN',
    `Table ${quote(table.name)} follows Postgres. Change it there, or stop following it first.`,
  );
}

/** Throws unless the command carries on from where the tables are. They move to its position when the commit stands. */
export function advance(draft: Draft, live: ReadonlyMap<string, DefinedTable>, command: Follow): void {
  const { source, tables, from, to, keys, layout } = command;
  const before = keys ? followedAmong(live) : tables.map((name) => live.get(name));
  const isInStep = before.every((table) => {
    const following = table?.following;
    return following?.source === source && following.position === from && following.tableCount === before.length;
  });
  if (!isInStep || (before.length === 0 && from !== null))
    throw new RowcastError('CONFLICT', 'The followed tables have moved on since this change was read.', {
      isStale: true,
    });
  if (keys) takeOver(draft, tables, keys);
  draft.onInstall.push(() => {
    for (const table of keys ? before : [])
      if (!tables.includes(table!.name)) draft.get(table!.name)!.following = undefined;
    for (const [at, name] of tables.entries()) {
      const table = draft.get(name)!;
      const old = table.following;
      table.following = {
        source,
        position: to,
        tableCount: tables.length,
        keys: keys?.[at] ?? old!.keys,
        layout: layout ?? old?.layout,
      };
      table.isBlank = false;
    }
  });
}

function takeOver(draft: Draft, names: readonly string[], keys: readonly string[][][]): void {
  const keysOf = (name: string): string[][] | undefined => keys[names.indexOf(name)];
  for (const name of names) {
    const table = draft.open(name);
    if (table.following) continue;
    if (table.store.count > 0) {
      throw new RowcastError(
        'CONFLICT',
        `Table ${quote(name)} has rows of its own, which following Postgres would replace. Delete them or drop the table first.`,
      );
    }
    if (table.family) requireFollowable(table.family.plan, keysOf);
  }
}
