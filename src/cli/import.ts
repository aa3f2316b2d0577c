import { basename } from 'node:path';
import { quote } from '../engine/errors.js';
import type { ImportResult } from '../files/import-file.js';
import { REPEATED_OPTIONS, SINGLE_OPTIONS, SWITCHES, asFlag, checkReadOptions } from '../files/read-options.js';
import { STANDARD_INPUT, tableNameOf } from './local-file.js';
import type { ReadFlags } from './read-flags.js';
import { RemoteServer, type ServerFlags } from './remote-server.js';
import { printNotes, printReport } from './terminal-text.js';

export interface ImportFlags extends ReadFlags, ServerFlags {
  readonly table?: string;
  readonly replace?: boolean;
}

/** Sends a file as it is. The server reads it, so that every way in gives the same rows. */
export async function importIntoServer(file: string, flags: ImportFlags): Promise<void> {
  checkReadOptions(flags, asFlag);
  const server = new RemoteServer(flags);
  const { table, rowCount, columns, notes } = await server.upload<ImportResult>(file, importPath(file, flags));
  printNotes(notes);
  printReport([
    `Imported ${rowCount} ${rowCount === 1 ? 'row' : 'rows'} into table ${quote(table)}.`,
    ...columns.map(({ name, type }) => `  ${type.padEnd(7)} ${name}`),
  ]);
}

function importPath(file: string, flags: ImportFlags): string {
  const query = new URLSearchParams(file === STANDARD_INPUT ? {} : { filename: basename(file) });
  for (const name of SINGLE_OPTIONS) if (flags[name] !== undefined) query.set(name, flags[name]);
  for (const name of REPEATED_OPTIONS) for (const value of flags[name] ?? []) query.append(name, value);
  for (const name of [...SWITCHES, 'replace'] as const) if (flags[name]) query.set(name, 'true');
  return `/tables/${encodeURIComponent(flags.table ?? tableNameOf(file))}/import?${query.toString()}`;
}
