import { readFile } from 'node:fs/promises';
import { tablesNamedIn } from '../engine/definitions/definition.js';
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
    return service.commit(service.commands.define(tables), FULL_RIGHTS);
  });
}

/** Puts each file after those of its table's parents, so that a link with `mustExist` finds them. */
export function parentsFirst(files: readonly string[], engine: Engine): string[] {
  const visited = new Set<string>();
  const ordered: string[] = [];
  const visit = (table: string): void => {
    if (visited.size === visited.add(table).size) return;
    for (const parent of tablesNamedIn(engine.tables.get(table)?.definition ?? { table })) visit(parent);
    ordered.push(...files.filter((file) => tableNameOf(file) === table));
  };
  for (const file of files) visit(tableNameOf(file));
  return ordered;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw badInput(`This is not JSON (${(error as Error).message}). Give a list of table definitions.`);
  }
}
