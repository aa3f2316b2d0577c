import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { getHeapStatistics } from 'node:v8';
import { CommandBuilder, DEFAULT_NAME } from '../engine/commands/command-builder.js';
import { Engine } from '../engine/engine.js';
import type { Filter } from '../engine/filter/filter.js';
import { defaultEngineLimits } from '../engine/limits.js';
import { readNow } from '../engine/read/reading.js';
import { refineQuery, wholeView } from '../engine/read/view-query.js';
import { EVERY_ROW, ViewReader } from '../engine/read/view-reader.js';
import { runNow } from '../engine/steps.js';
import type { RowSnapshot } from '../engine/storage/row-snapshot.js';
import { readFile } from '../files/read-file.js';
import { noSuchColumn } from '../files/read-job.js';
import { asFlag, checkReadOptions } from '../files/read-options.js';
import { aboutFile, readChunks } from './local-file.js';
import type { ReadFlags } from './read-flags.js';
import { printNotes, terminalText } from './terminal-text.js';

export interface ViewFlags extends ReadFlags {
  readonly sort?: string;
  readonly desc?: boolean;
  readonly where?: readonly string[];
}

const LINES_PER_WRITE = 512;
/** The rest of the heap is for the table that the rows go into. */
const READER_HEAP_SHARE = 0.7;
/** V8's limit includes up to this much for new objects, which kept rows cannot use. */
const MOST_YOUNG_BYTES = 192 * 2 ** 20;

/** Prints `getView` of a file's rows. */
export async function viewFile(file: string, flags: ViewFlags): Promise<void> {
  const { sort, desc = false, where = [] } = flags;
  const options = checkReadOptions(flags, asFlag);
  if (desc && sort === undefined) throw new Error('--desc needs a column. Name it with --sort.');
  if (where.some((condition) => !condition.includes('=')))
    throw new Error('--where needs a column and a value, as in --where city=Paris.');

  const snapshot = await aboutFile(file, async () => {
    const charge = heapBudget();
    const chunks = await readChunks(file, charge);
    const { rows, rowIds, columns, notes } = runNow(readFile({ chunks, filename: file }, options, charge));
    const names = columns.map(({ name }) => name);
    const refinement = {
      where: { and: where.map((condition) => filterOf(condition, names)) },
      orderBy: sort === undefined ? [] : [{ column: checkColumn(sort, names, '--sort'), ascending: !desc }],
    };
    const engine = new Engine();
    engine.apply(runNow(new CommandBuilder(defaultEngineLimits).importRows({ table: DEFAULT_NAME, rowIds, rows })));
    printNotes(notes);
    const query = refineQuery(wholeView({ table: DEFAULT_NAME, view: DEFAULT_NAME }), refinement, defaultEngineLimits);
    return readNow(engine, (reading) => new ViewReader(reading, query).snapshot(EVERY_ROW));
  });

  try {
    await pipeline(Readable.from(textOf(snapshot)), process.stdout);
  } catch (error) {
    // A reader such as `head` has seen enough.
    if (!['EPIPE', 'ECONNRESET'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
}

function heapBudget(): (bytes: number) => void {
  const limit = getHeapStatistics().heap_size_limit;
  let leftBytes = Math.max(limit - MOST_YOUNG_BYTES, limit / 4) * READER_HEAP_SHARE;
  return (bytes) => {
    leftBytes -= bytes;
    if (leftBytes < 0)
      throw new Error('The file does not fit in memory. Split it, or raise --max-old-space-size in NODE_OPTIONS.');
  };
}

function checkColumn(name: string, names: readonly string[], flagName: string): string {
  if (names.length === 0 || names.includes(name)) return name;
  throw new Error(`${flagName} does not apply. ${noSuchColumn(name, names)}`);
}

/** A name or a value may hold `=` too, so the condition is split where a column's name ends. */
function filterOf(condition: string, names: readonly string[]): Filter {
  const ends = [...condition.matchAll(/=/g)].map(({ index }) => index);
  const end = ends.find((at) => names.includes(condition.slice(0, at))) ?? ends[0]!;
  const column = checkColumn(condition.slice(0, end), names, '--where');
  const value = condition.slice(end + 1);
  // A command line cannot tell null from "null", and both print alike.
  return value === 'null' ? { column, in: [value, null] } : { column, eq: value };
}

/** A pipe gets the exact text, and a terminal a harmless one. */
function* textOf(snapshot: RowSnapshot): Generator<string> {
  for (let from = 0; from < snapshot.count; from += LINES_PER_WRITE) {
    const lines = snapshot.lines(from, from + LINES_PER_WRITE);
    yield `${(process.stdout.isTTY ? lines.map(terminalText) : lines).join('\n')}\n`;
  }
}
