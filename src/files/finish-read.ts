import { RowcastError, badInput } from '../engine/errors.js';
import type { Steps } from '../engine/steps.js';
import type { ColumnInfo } from '../engine/table.js';
import type { Columns } from '../engine/values/json.js';
import { flattenRows, omitColumns } from './cells/reshape-rows.js';
import { noteTypedText } from './cells/note-typed-text.js';
import { retypeCells } from './cells/retype-cells.js';
import { describeColumns } from './describe-columns.js';
import { type ParsedRows, type ReadJob, noSuchColumn } from './read-job.js';
import { placeOfRow, rowIdsOf } from './row-ids.js';

export interface FileContents {
  readonly rows: Columns[];
  /** Null if no column was named for them. */
  readonly rowIds: string[] | null;
  /** In the file's order. */
  readonly columns: readonly ColumnInfo[];
  /** What was assumed, and how to say otherwise. */
  readonly notes: readonly string[];
  /** Where the row at a position of `rows` is in the file, as in "line 7". */
  readonly placeOf: (at: number) => string;
}

/** What is the same for every format, once its reader has the rows. */
export function* finishRead(parsing: Steps<ParsedRows>, job: ReadJob): Steps<FileContents> {
  try {
    return yield* contentsOf(yield* parsing, job);
  } catch (error) {
    const { advice } = job.notes;
    const isAboutFile = error instanceof RowcastError && error.code === 'BAD_USER_INPUT';
    throw advice && isAboutFile ? badInput(`${error.message} ${advice}`) : error;
  }
}

function* contentsOf(asRead: ParsedRows, job: ReadJob): Steps<FileContents> {
  const { options, notes } = job;
  const { id, spell } = options;
  // Only the reader of CSV decides types itself. Other formats say what each value is.
  const parsed = options.flatten && !asRead.columns ? yield* flattenRows(asRead, job) : asRead;
  if (!parsed.columns) yield* retypeCells(parsed, job);
  let columns = parsed.columns ?? (yield* describeColumns(parsed));
  if (!parsed.columns) {
    yield* noteTypedText(parsed, columns, job);
    if (parsed.rows.length === 0) notes.add('The file has no rows.');
  }

  const isLacking = (name: string): boolean => columns.length > 0 && !columns.some((column) => column.name === name);
  for (const [name, type] of options.types) {
    if (!isLacking(name)) continue;
    const message = `${spell('type', `${name}=${type}`)} does not apply. ${noSuchColumn(name, columns, spell)}`;
    if (!job.sharesOptions) throw badInput(message);
    notes.add(message);
  }
  if (id !== undefined && isLacking(id))
    throw badInput(`${spell('id', id)} does not apply. ${noSuchColumn(id, columns, spell)}`);

  const rowIds = id === undefined ? null : yield* rowIdsOf(parsed, id, job);
  if (options.dropId) {
    yield* omitColumns(parsed.rows, new Set([id!]));
    columns = columns.filter(({ name }) => name !== id);
  }
  return { rows: parsed.rows, rowIds, columns, notes: notes.list(), placeOf: (at) => placeOfRow(parsed, at, job) };
}
