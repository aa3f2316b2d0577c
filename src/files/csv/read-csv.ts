import { badInput, quote } from '../../engine/errors.js';
import type { Steps } from '../../engine/steps.js';
import type { Columns } from '../../engine/values/json.js';
import { Pace } from '../pace.js';
import type { ParsedRows, ReadJob } from '../read-job.js';
import { setCell } from '../set-cell.js';
import { ColumnSurvey } from '../types/column-survey.js';
import { chooseConverters } from '../types/choose-converters.js';
import type { Converter } from '../types/column-choice.js';
import { columnNames } from './column-names.js';
import { findLayout } from './find-layout.js';
import { type CsvSource, readRecords } from './records.js';

const DOS_END_OF_FILE = 0x1a;
const BYTES_PER_ROW = 88;
const BYTES_PER_COLUMN = 1000;
/** V8 keeps an object that gains many keys as a hash table, at three times the size. */
const MOST_COMPACT_CELLS = 16;
const BYTES_PER_COMPACT_CELL = 24;
const BYTES_PER_HASHED_CELL = 72;

/** A file's cells as text, with a survey of each column that has any. */
interface Grid {
  readonly header: readonly string[];
  readonly records: string[][];
  readonly lines: number[];
  readonly surveys: Map<number, ColumnSurvey>;
}

export function* readCsv(bytes: Buffer, isTsv: boolean, job: ReadJob): Steps<ParsedRows> {
  const source = yield* findLayout(bytes.at(-1) === DOS_END_OF_FILE ? bytes.subarray(0, -1) : bytes, isTsv, job);
  const grid = yield* readGrid(source, job);
  const names = yield* columnNames(grid.header);
  const pace = new Pace();
  const keptNames: string[] = [];
  const surveys = new Map<string, ColumnSurvey>();
  for (const [at, name] of names.entries()) {
    if (pace.isDue()) yield;
    const written = grid.header[at]!.trim();
    const survey = grid.surveys.get(at);
    if (survey) surveys.set(name, survey);
    else if (name !== written) continue;
    keptNames.push(name);
    if (name === written || job.options.header === 'none') continue;
    const fault = written === '' ? 'has no name' : `repeats the name ${quote(written)}`;
    job.notes.add(
      `Column ${at + 1} ${fault}, so it is called ${quote(name)}. If the names are on another line, give ${job.options.spell('header', 'LINE')}.`,
    );
  }

  const converters = yield* chooseConverters(surveys, source.delimiter, job);
  const rows = yield* toRows(grid, names, converters);
  if (rows.length === 0) job.notes.add('The file has a header, but no rows.');
  const last = grid.lines.at(-1);
  if (rows.length > 1 && isTotalsRow(rows.at(-1)!, keptNames))
    job.notes.add(`Line ${last} looks like a row of totals. It was kept as a row, so sums will count it.`);
  return { rows, lines: grid.lines, names: keptNames };
}

function* readGrid(source: CsvSource, job: ReadJob): Steps<Grid> {
  const { options, notes, charge } = job;
  const records: string[][] = [];
  const lines: number[] = [];
  const surveys = new Map<number, ColumnSurvey>();
  let header: string[] | undefined;
  let headerLine = 0;
  let namedCount = 0;
  let shortCount = 0;
  let firstShortLine = 0;
  let repeatLine: number | undefined;

  yield* readRecords(source, job, ({ cells, line }) => {
    if (!header) {
      charge(cells.length * BYTES_PER_COLUMN);
      header = options.header === 'none' ? cells.map(() => '') : cells;
      headerLine = line;
      namedCount = cells.findLastIndex((cell) => cell !== '') + 1;
      if (options.header !== 'none') return true;
    }
    const width = cells.findLastIndex((cell) => cell !== '') + 1;
    if (width > header.length) {
      throw badInput(
        `Line ${line} has ${width} cells, but line ${headerLine} has only ${header.length}. Put quotes around a cell that holds ${quote(source.delimiter)}, or give ${options.spell('header', 'LINE')} or ${options.spell('delimiter', 'CHARACTER')} if the file was split wrongly.`,
      );
    }
    if (cells.length < namedCount && shortCount++ === 0) firstShortLine = line;
    if (width === namedCount && cells.every((cell, at) => cell === header![at])) repeatLine ??= line;

    // The parser's array has room to spare, and a copy has none.
    const record = cells.slice(0, width);
    for (let at = 0; at < width; at++) {
      if (record[at] === '') continue;
      if (!surveys.has(at)) surveys.set(at, new ColumnSurvey(charge));
      record[at] = surveys.get(at)!.add(record[at]!, line);
    }
    charge(BYTES_PER_ROW + width * (width > MOST_COMPACT_CELLS ? BYTES_PER_HASHED_CELL : BYTES_PER_COMPACT_CELL));
    records.push(record);
    lines.push(line);
    return true;
  });

  if (!header) throw badInput('The file has no header and no rows. Check that it was saved in full.');
  if (shortCount > 0) {
    const others = shortCount > 1 ? `, as do ${shortCount - 1} more` : '';
    notes.add(`Line ${firstShortLine} has fewer cells than the header${others}. The last columns count as missing.`);
  }
  if (repeatLine) notes.add(`Line ${repeatLine} repeats the header, as in joined files. It was kept as a row.`);
  return { header, records, lines, surveys };
}

function* toRows(
  { records, lines }: Grid,
  names: readonly string[],
  convertersByName: ReadonlyMap<string, Converter>,
): Steps<Columns[]> {
  const converters = names.map((name) => convertersByName.get(name));
  const pace = new Pace();
  // Each row takes its record's place, so the two are never all in memory at once.
  const rows = records as unknown as Columns[];
  for (let position = 0; position < records.length; position++) {
    const record = records[position]!;
    const row: Columns = {};
    for (let at = 0; at < record.length; at++) {
      const value = record[at] === '' ? undefined : converters[at]!(record[at]!, lines[position]!);
      if (value !== undefined) setCell(row, names[at]!, value);
    }
    rows[position] = row;
    if (pace.isDue(record.length)) yield;
  }
  return rows;
}

function isTotalsRow(row: Columns, names: readonly string[]): boolean {
  const label = row[names.find((name) => Object.hasOwn(row, name)) ?? ''];
  return typeof label === 'string' && /^((grand )?totals?|sum|summe|gesamt):?$/i.test(label);
}
