import { extname } from 'node:path';
import { BINARY_FORMATS } from '../files/read-options.js';
import { EXPORT_FORMATS } from '../files/write/export-plan.js';
import { equalsAsPrinted } from './printed-value.js';
import { RemoteServer, type ServerFlags } from './remote-server.js';

export interface ExportFlags extends ServerFlags {
  readonly output?: string;
  readonly format?: string;
  readonly view?: string;
  readonly where?: readonly string[];
  readonly sort?: string;
  readonly desc?: boolean;
  readonly id?: string;
  readonly column?: readonly string[];
  readonly columnOrder?: string;
  readonly bom?: boolean;
  readonly by?: readonly string[];
  readonly total?: readonly string[];
  readonly depth?: number;
}

const FORMAT_BY_EXTENSION: ReadonlyMap<string, string> = new Map([
  ...EXPORT_FORMATS.map((format) => [`.${format}`, format] as const),
  ['.jsonl', 'ndjson'],
  ['.feather', 'arrow'],
]);

/** Saves a table of a running server to a file, or prints it. */
export async function exportFromServer(table: string, flags: ExportFlags): Promise<void> {
  const { output, view, id, columnOrder, sort, desc = false, where = [] } = flags;
  const format = flags.format ?? formatOf(output);
  if (desc && sort === undefined) throw new Error('--desc needs a column. Name it with --sort.');
  if (output === undefined && process.stdout.isTTY && BINARY_FORMATS.some((binary) => binary === format))
    throw new Error(`A terminal cannot show ${format}. Name a file with --output.`);

  const parameters = {
    format,
    view,
    id,
    columnOrder,
    depth: flags.depth?.toString(),
    bom: flags.bom ? 'true' : undefined,
    where: where.length > 0 ? JSON.stringify({ and: where.map(filterOf) }) : undefined,
    orderBy: sort === undefined ? undefined : JSON.stringify([{ column: sort, ascending: !desc }]),
    // A misspelt name must not give an empty file.
    mustExist: 'true',
  };
  const query = new URLSearchParams(
    Object.entries(parameters).filter((entry): entry is [string, string] => entry[1] !== undefined),
  );
  for (const part of ['column', 'by', 'total'] as const) for (const name of flags[part] ?? []) query.append(part, name);
  await new RemoteServer(flags).download(`/tables/${encodeURIComponent(table)}/export?${query.toString()}`, output);
}

function formatOf(output: string | undefined): string {
  const extension = extname(output ?? '').toLowerCase();
  const format = extension === '' ? 'csv' : FORMAT_BY_EXTENSION.get(extension);
  if (format) return format;
  throw new Error(`No format goes by the name ${extension}. Give --format one of ${EXPORT_FORMATS.join(', ')}.`);
}

function filterOf(condition: string): unknown {
  const [, column, value] = /^([^{=][^=]*)=(.*)$/s.exec(condition) ?? [];
  if (column !== undefined) return equalsAsPrinted(column, value!);
  try {
    return JSON.parse(condition);
  } catch {
    throw new Error(
      '--where needs a column and a value, as in city=Paris, or a filter such as {"column":"age","gte":18}.',
    );
  }
}
