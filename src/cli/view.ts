import { getHeapStatistics } from 'node:v8';
import { checkChoice } from '../engine/arguments.js';
import { CommandBuilder, DEFAULT_NAME } from '../engine/commands/command-builder.js';
import { Engine } from '../engine/engine.js';
import type { Filter } from '../engine/filter/filter.js';
import { defaultEngineLimits } from '../engine/limits.js';
import { checkLocale } from '../engine/order/natural.js';
import { COMPARISONS, type SortKeyInput } from '../engine/order/sort-key.js';
import { readNow } from '../engine/read/reading.js';
import { refineQuery, wholeView } from '../engine/read/view-query.js';
import { EVERY_ROW, ViewReader } from '../engine/read/view-reader.js';
import { runNow } from '../engine/steps.js';
import type { RowSnapshot } from '../engine/storage/row-snapshot.js';
import type { ColumnInfo } from '../engine/table.js';
import { readFile } from '../files/read-file.js';
import { type ReadBudget, noSuchColumn } from '../files/read-job.js';
import { asFlag, checkReadOptions } from '../files/read-options.js';
import { aboutFile, readChunks } from './local-file.js';
import { equalsAsPrinted } from './printed-value.js';
import type { ReadFlags } from './read-flags.js';
import { print } from './save-output.js';
import { printNotes, terminalText } from './terminal-text.js';

export interface ViewFlags extends ReadFlags {
  readonly sort?: string;
  readonly desc?: boolean;
  readonly compare?: string;
  readonly locale?: string;
  readonly where?: readonly string[];
}

const LINES_PER_WRITE = 512;
/** The rest of the heap is for the table that the rows go into. */
const READER_HEAP_SHARE = 0.7;
/** V8's limit includes up to this much for new objects, which kept rows cannot use. */
const MOST_YOUNG_BYTES = 192 * 2 ** 20;

/** Prints `getView` of a file's rows. */
export async function viewFile(file: string, flags: ViewFlags): Promise<void> {
  const { sort, where = [] } = flags;
  const options = checkReadOptions(flags, asFlag);
  const sorting = checkSorting(flags);
  if (where.some((condition) => !condition.includes('=')))
    throw new Error('--where needs a column and a value, as in --where city=Paris.');

  const snapshot = await aboutFile(file, async () => {
    const budget = heapBudget();
    const chunks = await readChunks(file, budget.charge);
    const { rows, rowIds, columns, notes } = await readFile({ chunks, filename: file }, options, budget, runNow);
    const refinement = {
      where: { and: where.map((condition) => filterOf(condition, columns)) },
      orderBy: sort === undefined ? [] : [{ column: checkColumn(sort, columns, '--sort'), ...sorting }],
    };
    const engine = new Engine();
    engine.apply(runNow(new CommandBuilder(defaultEngineLimits).importRows({ table: DEFAULT_NAME, rowIds, rows })));
    printNotes(notes);
    const query = refineQuery(wholeView({ table: DEFAULT_NAME, view: DEFAULT_NAME }), refinement, defaultEngineLimits);
    return readNow(engine, (reading) => new ViewReader(reading, query).snapshot(EVERY_ROW));
  });

  await print(textOf(snapshot));
}

function checkSorting({ sort, desc, compare, locale }: ViewFlags): Omit<SortKeyInput, 'column'> {
  for (const [name, given] of Object.entries({ desc, compare, locale }))
    if (given !== undefined && sort === undefined) throw new Error(`--${name} needs a column. Name it with --sort.`);
  const names = COMPARISONS.map(spelledAsFlag);
  const name = checkChoice(spelledAsFlag(compare ?? (locale === undefined ? 'auto' : 'natural')), '--compare', names);
  const sorting = { ascending: !desc, compare: COMPARISONS[names.indexOf(name)]! };
  if (locale === undefined) return sorting;
  if (name !== 'natural') throw new Error('--locale applies only to --compare natural. Leave one of them out.');
  return { ...sorting, locale: checkLocale(locale, '--locale') };
}

function spelledAsFlag(comparison: string): string {
  return comparison.toLowerCase().replace('_', '-');
}

function heapBudget(): ReadBudget {
  const limit = getHeapStatistics().heap_size_limit;
  const maxMemoryBytes = Math.floor(Math.max(limit - MOST_YOUNG_BYTES, limit / 4) * READER_HEAP_SHARE);
  let leftBytes = maxMemoryBytes;
  const charge = (bytes: number): void => {
    leftBytes -= bytes;
    if (leftBytes < 0)
      throw new Error('The file does not fit in memory. Split it, or raise --max-old-space-size in NODE_OPTIONS.');
  };
  return { charge, maxMemoryBytes, maxUnpackedBytes: maxMemoryBytes };
}

function checkColumn(name: string, columns: readonly ColumnInfo[], flagName: string): string {
  if (columns.length === 0 || columns.some((column) => column.name === name)) return name;
  throw new Error(`${flagName} does not apply. ${noSuchColumn(name, columns, asFlag)}`);
}

/** A name or a value may hold `=` too, so the condition is split where a column's name ends. */
function filterOf(condition: string, columns: readonly ColumnInfo[]): Filter {
  const ends = [...condition.matchAll(/=/g)].map(({ index }) => index);
  const end = ends.find((at) => columns.some(({ name }) => name === condition.slice(0, at))) ?? ends[0]!;
  const column = checkColumn(condition.slice(0, end), columns, '--where');
  return equalsAsPrinted(column, condition.slice(end + 1));
}

/** A pipe gets the exact text, and a terminal a harmless one. */
function* textOf(snapshot: RowSnapshot): Generator<string> {
  for (let from = 0; from < snapshot.count; from += LINES_PER_WRITE) {
    const lines = snapshot.lines(from, from + LINES_PER_WRITE);
    yield `${(process.stdout.isTTY ? lines.map(terminalText) : lines).join('\n')}\n`;
  }
}
