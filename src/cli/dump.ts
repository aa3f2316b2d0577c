import type { RestoreResult } from '../files/dump/restore-dump.js';
import { RemoteServer, type ServerFlags } from './remote-server.js';
import { printReport } from './terminal-text.js';

export interface DumpFlags extends ServerFlags {
  readonly output?: string;
  readonly only?: readonly string[];
}

export function dumpServer(flags: DumpFlags): Promise<void> {
  const query = new URLSearchParams((flags.only ?? []).map((table): [string, string] => ['table', table]));
  return new RemoteServer(flags).download(`/dump?${query.toString()}`, flags.output);
}

export async function restoreServer(file: string, flags: ServerFlags): Promise<void> {
  const { tables } = await new RemoteServer(flags).upload<RestoreResult>(file, '/restore');
  printReport([
    `Restored ${tables.length} ${tables.length === 1 ? 'table' : 'tables'}.`,
    ...tables.map(({ name, rowCount }) => `  ${name}: ${rowCount} ${rowCount === 1 ? 'row' : 'rows'}`),
  ]);
}
