import { readFile } from 'node:fs/promises';
import type { LinkDefinition } from '../engine/definitions/definition.js';
import type { Engine } from '../engine/engine.js';
import { badInput } from '../engine/errors.js';
import { FULL_RIGHTS } from '../service/rights.js';
import type { Service } from '../service/service.js';
import { aboutFile, tableNameOf } from './local-file.js';

/** Defines tables from a JSON file that holds the list that `define` takes, alone or under `tables`. */
export function defineFromFile(service: Service, file: string): Promise<unknown> {
  return aboutFile(file, async () => {
    const given = parseJson((await readFile(file, 'utf8')).replace(/^\uFEFF/, ''));
    const tables = typeof given === 'object' && given !== null && 'tables' in given ? given.tables : given;
    if (!Array.isArray(tables)) throw badInput('Give a list of table definitions, as in [{ "table": "orders" }].');
    return service.commit(service.commands.define(tables), FULL_RIGHTS);
  });
}

/**
 * Puts each file after those of its table's parents, which its rules and defaults may read. Where
 * links form a cycle, those with `mustExist` decide.
 */
export function parentsFirst(files: readonly string[], engine: Engine): string[] {
  const parentsBy = (isFollowed: (link: LinkDefinition) => boolean) => (table: string) =>
    (engine.tables.get(table)?.definition.links ?? []).filter(isFollowed).map(({ parent }) => parent);
  const preferred = neededFirst(
    files.map(tableNameOf),
    parentsBy(() => true),
  );
  const tables = neededFirst(
    preferred,
    parentsBy(({ mustExist }) => mustExist === true),
  );
  return tables.flatMap((table) => files.filter((file) => tableNameOf(file) === table));
}

function neededFirst(tables: readonly string[], needsOf: (table: string) => string[]): string[] {
  const visited = new Set<string>();
  const ordered: string[] = [];
  const visit = (table: string): void => {
    if (visited.has(table)) return;
    visited.add(table);
    for (const needed of needsOf(table)) visit(needed);
    ordered.push(table);
  };
  for (const table of tables) visit(table);
  return ordered;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw badInput(`This is not JSON (${(error as Error).message}). Give a list of table definitions.`);
  }
}
