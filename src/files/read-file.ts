import { badInput } from '../engine/errors.js';
import type { Steps } from '../engine/steps.js';
import type { ColumnInfo } from '../engine/table.js';
import type { Columns } from '../engine/values/json.js';
import { readCsv } from './csv/read-csv.js';
import { describeColumns } from './describe-columns.js';
import { detectFormat } from './detect-format.js';
import { readJson } from './json/read-json.js';
import { retypeCells } from './json/retype-cells.js';
import { Notes, type ParsedRows, type ReadJob, noSuchColumn } from './read-job.js';
import type { ReadOptions } from './read-options.js';
import { rowIdsOf } from './row-ids.js';
import { decode } from './text/decode.js';

export interface FileInput {
  readonly chunks: readonly Buffer[];
  /** Only a hint for the format. */
  readonly filename?: string;
  /** Whether the options also serve other files, so that this one may lack a column that they give a type. */
  readonly sharesOptions?: boolean;
}

export interface FileContents {
  readonly rows: Columns[];
  /** Null if no column was named for them. */
  readonly rowIds: string[] | null;
  readonly columns: readonly ColumnInfo[];
  /** What was assumed, and how to say otherwise. */
  readonly notes: readonly string[];
}

/** The one reader of files. It gives all of the rows, or throws a `RowcastError` that names the line and the mend. */
export function* readFile(input: FileInput, options: ReadOptions, charge: ReadJob['charge']): Steps<FileContents> {
  const job: ReadJob = { options, charge, notes: new Notes() };
  const parsed = yield* parse(yield* decode(input.chunks, job), input, job);
  const columns = yield* describeColumns(parsed);

  const names = columns.map(({ name }) => name);
  const isLacking = (name: string): boolean => names.length > 0 && !names.includes(name);
  for (const [name, type] of options.types) {
    if (!isLacking(name)) continue;
    const message = `${options.spell('type', `${name}=${type}`)} does not apply. ${noSuchColumn(name, names)}`;
    if (!input.sharesOptions) throw badInput(message);
    job.notes.add(message);
  }
  const { id } = options;
  if (id !== undefined && isLacking(id))
    throw badInput(`${options.spell('id', id)} does not apply. ${noSuchColumn(id, names)}`);

  const rowIds = id === undefined ? null : yield* rowIdsOf(parsed, id, job);
  return { rows: parsed.rows, rowIds, columns, notes: job.notes.list() };
}

function* parse(bytes: Buffer, { filename }: FileInput, job: ReadJob): Steps<ParsedRows> {
  const format = job.options.format ?? detectFormat(bytes, filename);
  if (format === 'csv' || format === 'tsv') {
    if (bytes.length === 0) throw badInput(EMPTY_FILE);
    return yield* readCsv(bytes, format === 'tsv', job);
  }
  // In NDJSON, an empty file is how no rows are written.
  if (format === 'json' && bytes.length < 4096 && bytes.toString().trim() === '') throw badInput(EMPTY_FILE);
  const parsed = yield* readJson(bytes, format === 'ndjson', job);
  yield* retypeCells(parsed, job);
  if (parsed.rows.length === 0) job.notes.add('The file has no rows.');
  return parsed;
}

const EMPTY_FILE = 'The file is empty. Check that it was saved in full.';
