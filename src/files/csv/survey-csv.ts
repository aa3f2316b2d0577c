import { badInput } from '../../engine/errors.js';
import type { Steps } from '../../engine/steps.js';
import { EDGE_ROWS, SAMPLED_ROWS } from '../layout/odd-rows.js';
import { SAMPLED_COLUMNS, type Sketch, sketchOf } from '../layout/sketch.js';
import { Pace } from '../pace.js';
import type { ReadJob } from '../read-job.js';
import type { LineRange } from '../read-options.js';
import { BYTES_PER_COLUMN, bytesOfRow } from '../row-bytes.js';
import { ColumnSurvey } from '../types/column-survey.js';
import { CellTexts } from './cell-texts.js';
import { CsvScanner, type CsvSource } from './csv-scanner.js';
import { PlainNumber } from './plain-number.js';
import { QuotedColumns } from './quoted-columns.js';

const MOST_LISTED_RECORDS = 20;

/** The records that share a fault. Only the first few are listed. */
export class Faulty {
  count = 0;
  readonly ranges: LineRange[] = [];
  firstWidth = 0;

  add({ line, lastLine, width }: CsvScanner): void {
    if (this.count++ < MOST_LISTED_RECORDS) this.ranges.push([line, lastLine]);
    this.firstWidth ||= width;
  }
}

/** The first of two passes over a file: all that must be known before a row can be made. */
export class CsvSurvey {
  header: readonly string[] = [];
  headerLine = 0;
  rowCount = 0;
  /** One for each column that has any cell. */
  readonly columns: (ColumnSurvey | undefined)[] = [];
  /** The first rows and the last. */
  readonly sample: Sketch[] = [];
  readonly short = new Faulty();
  readonly wide = new Faulty();
  readonly repeatedHeaders = new Faulty();
  readonly #source: CsvSource;
  readonly #job: ReadJob;
  readonly #scanner: CsvScanner;
  readonly #texts: CellTexts;
  readonly #number = new PlainNumber();
  #namedCount = 0;

  constructor(source: CsvSource, job: ReadJob) {
    this.#source = source;
    this.#job = job;
    this.#scanner = new CsvScanner(source, job);
    this.#texts = new CellTexts(source.bytes);
  }

  *run(): Steps {
    const scanner = this.#scanner;
    const { options, charge } = this.#job;
    const pace = new Pace();
    const lastOffsets = new Uint32Array(EDGE_ROWS);
    const lastLines = new Uint32Array(EDGE_ROWS);
    let quoted: QuotedColumns | undefined;
    while (scanner.next()) {
      if (pace.isDue(unitsOf(scanner))) yield;
      if (scanner.width === 0) continue;
      if (this.headerLine === 0) {
        this.#readHeader();
        if (options.header !== 'none') {
          quoted = new QuotedColumns(scanner, this.#source);
          continue;
        }
      }
      if (this.rowCount < SAMPLED_ROWS) this.sample.push(sketchOfRecord(scanner));
      lastOffsets[this.rowCount % EDGE_ROWS] = scanner.offset;
      lastLines[this.rowCount++ % EDGE_ROWS] = scanner.line;
      charge(bytesOfRow(scanner.width));
      quoted?.add(scanner);
      this.#addRecord();
    }
    if (this.headerLine === 0) throw badInput('The file has no header and no rows. Check that it was saved in full.');

    for (const [at, column] of this.columns.entries()) if (column) column.isQuoted = quoted?.has(at) ?? false;
    for (let row = Math.max(SAMPLED_ROWS, this.rowCount - EDGE_ROWS); row < this.rowCount; row++) {
      const bytes = this.#source.bytes.subarray(lastOffsets[row % EDGE_ROWS]);
      const again = new CsvScanner({ ...this.#source, bytes, firstLine: lastLines[row % EDGE_ROWS]! }, this.#job);
      again.next();
      this.sample.push(sketchOfRecord(again));
      yield;
    }
  }

  #readHeader(): void {
    const scanner = this.#scanner;
    this.#job.charge(scanner.length * BYTES_PER_COLUMN);
    this.header = this.#job.options.header === 'none' ? new Array<string>(scanner.length).fill('') : scanner.texts();
    this.headerLine = scanner.line;
    this.#namedCount = scanner.width;
    for (let at = 0; at < scanner.length; at++) this.columns.push(undefined);
  }

  #addRecord(): void {
    const scanner = this.#scanner;
    const { starts, ends, width, line } = scanner;
    if (width > this.header.length) return this.wide.add(scanner);
    if (scanner.length < this.#namedCount) this.short.add(scanner);
    const { bytes } = this.#source;
    const number = this.#number;
    const hasNulls = this.#job.options.nulls.size > 0;
    let mayBeHeader = width === this.#namedCount;
    for (let at = 0; at < width; at++) {
      const name = this.header[at]!;
      mayBeHeader &&= ends[at]! - starts[at]! >= name.length && this.#startsLike(name, at);
      if (starts[at] === ends[at]) continue;
      const column = (this.columns[at] ??= new ColumnSurvey(this.#job));
      if (column.isSurelyText) continue;
      if (!hasNulls && number.read(bytes, starts[at]!, ends[at]!) && column.countIfKnown(number.shape)) continue;
      column.add(this.#texts.of(scanner, at), line);
    }
    if (mayBeHeader && scanner.texts(width).every((text, at) => text === this.header[at]))
      this.repeatedHeaders.add(scanner);
  }

  /** A cheap test that spares most records the making of strings. */
  #startsLike(name: string, cell: number): boolean {
    const code = name.charCodeAt(0);
    return !(code < 0x80) || code === this.#source.bytes[this.#scanner.starts[cell]!];
  }
}

/** The work of a record, for a `Pace`. */
export function unitsOf({ length, offset, nextOffset }: CsvScanner): number {
  return length + ((nextOffset - offset) >>> 5);
}

export function sketchOfRecord(scanner: CsvScanner): Sketch {
  return sketchOf(scanner.texts(SAMPLED_COLUMNS), scanner);
}
