import { badInput } from '../../engine/errors.js';
import type { Steps } from '../../engine/steps.js';
import { distinctNames } from '../layout/column-names.js';
import { EDGE_ROWS, SAMPLED_ROWS } from '../layout/odd-rows.js';
import { SAMPLED_COLUMNS, type Sketch, sketchOf } from '../layout/sketch.js';
import { Pace } from '../pace.js';
import type { ReadJob } from '../read-job.js';
import type { LineRange } from '../read-options.js';
import { BYTES_PER_COLUMN } from '../row-bytes.js';
import { CsvScanner, type CsvSource } from './csv-scanner.js';
import { QuotedColumns } from './quoted-columns.js';
import { RawRows } from './raw-rows.js';

const MOST_LISTED_RECORDS = 20;
const BYTES_PER_EMPTY_TEXT = 32;
const NONE: readonly number[] = [];

/** The records that share a fault. Only the first few are listed. */
class Faulty {
  count = 0;
  readonly ranges: LineRange[] = [];
  firstWidth = 0;

  add({ line, lastLine, width }: CsvScanner): void {
    if (this.count++ < MOST_LISTED_RECORDS) this.ranges.push([line, lastLine]);
    this.firstWidth ||= width;
  }
}

/** A file's records, before their types are known. */
export interface CsvGrid {
  readonly header: readonly string[];
  readonly headerLine: number;
  readonly raw: RawRows;
  /** The first records and the last. */
  readonly sample: readonly Sketch[];
  readonly short: Faulty;
  /** These have more cells than the header, and are not among the rows. */
  readonly wide: Faulty;
  readonly repeatedHeaders: Faulty;
  /** The cells that an export wrote for empty text: a row's position, then a column's, for each. */
  readonly emptyTexts: readonly number[];
}

export function* readGrid(
  source: CsvSource,
  nameOf: (cell: string, line: number) => string,
  job: ReadJob,
): Steps<CsvGrid> {
  const scanner = new CsvScanner(source, job);
  const pace = new Pace();
  while (scanner.next() && scanner.width === 0) if (pace.isDue(unitsOf(scanner))) yield;
  if (scanner.width === 0) throw badInput('The file has no header and no rows. Check that it was saved in full.');
  job.charge(scanner.length * BYTES_PER_COLUMN);
  const { line: headerLine, width: namedCount } = scanner;
  const hasHeader = job.options.header !== 'none';
  const written = hasHeader ? scanner.texts() : new Array<string>(scanner.length).fill('');
  const header = written.map((cell) => nameOf(cell, headerLine));
  const headerBytes = source.bytes.subarray(scanner.starts[0], scanner.ends[namedCount - 1]);
  const quoted = hasHeader ? new QuotedColumns(scanner, source) : undefined;
  const raw = new RawRows(yield* distinctNames(header), namedCount, source.bytes, job);
  const [short, wide, repeatedHeaders] = [new Faulty(), new Faulty(), new Faulty()];
  const sample = new EdgeSample(source, job);
  const emptyTexts: number[] = [];

  const addRecord = (): void => {
    sample.add(scanner);
    if (scanner.width > header.length) return wide.add(scanner);
    if (scanner.length < namedCount) short.add(scanner);
    if (hasHeader && scanner.width === namedCount && scanner.spans(headerBytes)) repeatedHeaders.add(scanner);
    for (const at of quoted?.add(scanner) ?? NONE) {
      job.charge(BYTES_PER_EMPTY_TEXT);
      emptyTexts.push(raw.rows.length, at);
    }
    raw.add(scanner);
  };
  /** Returns whether there may be more. */
  const addSome = (): boolean => {
    while (scanner.next()) {
      if (scanner.width > 0) addRecord();
      if (pace.isDue(unitsOf(scanner))) return true;
    }
    return false;
  };
  if (!hasHeader) addRecord();
  while (addSome()) yield;

  for (const [at, column] of raw.columns.entries()) if (column) column.survey.isQuoted = quoted?.has(at) ?? false;
  if (!quoted?.meansEmptyText) emptyTexts.length = 0;
  return { header, headerLine, raw, sample: yield* sample.sketches(), short, wide, repeatedHeaders, emptyTexts };
}

/** Keeps the first records, and where the latest ones are. */
class EdgeSample {
  #count = 0;
  readonly #first: Sketch[] = [];
  readonly #offsets = new Uint32Array(EDGE_ROWS);
  readonly #lines = new Uint32Array(EDGE_ROWS);
  readonly #source: CsvSource;
  readonly #job: ReadJob;

  constructor(source: CsvSource, job: ReadJob) {
    this.#source = source;
    this.#job = job;
  }

  add(record: CsvScanner): void {
    if (this.#count < SAMPLED_ROWS) this.#first.push(sketchOfRecord(record));
    this.#offsets[this.#count % EDGE_ROWS] = record.offset;
    this.#lines[this.#count++ % EDGE_ROWS] = record.line;
  }

  *sketches(): Steps<Sketch[]> {
    const sketches = [...this.#first];
    for (let at = Math.max(SAMPLED_ROWS, this.#count - EDGE_ROWS); at < this.#count; at++) {
      const bytes = this.#source.bytes.subarray(this.#offsets[at % EDGE_ROWS]);
      const record = new CsvScanner({ ...this.#source, bytes, firstLine: this.#lines[at % EDGE_ROWS]! }, this.#job);
      record.next();
      sketches.push(sketchOfRecord(record));
      yield;
    }
    return sketches;
  }
}

/** The work of a record, for a `Pace`. */
export function unitsOf({ length, offset, nextOffset }: CsvScanner): number {
  return length + ((nextOffset - offset) >>> 5);
}

export function sketchOfRecord(scanner: CsvScanner): Sketch {
  return sketchOf(scanner.texts(SAMPLED_COLUMNS), scanner);
}
