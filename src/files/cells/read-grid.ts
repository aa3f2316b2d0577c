import { badInput } from '../../engine/errors.js';
import type { Steps } from '../../engine/steps.js';
import type { Columns, Json } from '../../engine/values/json.js';
import { textOf } from '../../engine/values/text.js';
import { nameColumns } from '../layout/column-names.js';
import { findHeader, noteHeader } from '../layout/find-header.js';
import { EDGE_ROWS, SAMPLED_ROWS, noteOddRows } from '../layout/odd-rows.js';
import { SAMPLED_COLUMNS, type Sketch, sketchOf } from '../layout/sketch.js';
import { skipTest } from '../layout/skip-lines.js';
import { Pace } from '../pace.js';
import type { ParsedRows, ReadJob } from '../read-job.js';
import { BYTES_PER_COLUMN, bytesOfRow } from '../row-bytes.js';
import { setCell } from '../set-cell.js';

/** One row of a sheet, or one list of a list of lists. `line` is its number there. */
export interface GridRecord {
  readonly line: number;
  readonly cells: readonly (Json | undefined)[];
}

const SAMPLED_RECORDS = 100;

/** Reads a sheet, which may have titles above its header and totals below its rows. */
export function* readSheet(all: readonly GridRecord[], job: ReadJob): Steps<ParsedRows> {
  const { header } = job.options;
  const lastLine = all.at(-1)?.line ?? 0;
  const isSkipped = skipTest(lastLine, job);
  const records = all.filter(({ line }) => !isSkipped(line));
  let at = header === 'none' ? -1 : headerPosition(records, job);
  if (header === undefined) {
    const sketches = records.slice(0, SAMPLED_RECORDS).map(sketchOfRecord);
    yield;
    noteHeader(sketches, (at = findHeader(sketches)), job);
  }
  const body = records.slice(at + 1);
  const sample = [...body.slice(0, SAMPLED_ROWS), ...body.slice(Math.max(SAMPLED_ROWS, body.length - EDGE_ROWS))];
  const columnCount = records[at]?.cells.length ?? Infinity;
  yield* noteOddRows(sample.map(sketchOfRecord), columnCount, lastLine, job);
  return yield* rowsOfGrid(records[at]?.cells ?? [], body, job);
}

/** Reads a JSON list of lists. Its first list is the header if that holds only text, unless `names` are given. */
export function* readLists(
  records: readonly GridRecord[],
  names: readonly string[] | undefined,
  job: ReadJob,
): Steps<ParsedRows> {
  const { header, spell } = job.options;
  if (header === 'none') return yield* rowsOfGrid([], records, job);
  if (header === undefined) {
    if (names) return yield* rowsOfGrid(names, records, job);
    const hasHeader = records[0]!.cells.every((cell) => typeof cell === 'string');
    job.notes.add(
      hasHeader
        ? `The first list was taken for the header. If it is data, give ${spell('header', 'none')}.`
        : `The first list is not all text, so it was taken for data. If it is the header, give ${spell('header', '1')}.`,
    );
    if (!hasHeader) return yield* rowsOfGrid([], records, { ...job, options: { ...job.options, header: 'none' } });
  }
  const at = headerPosition(records, job);
  return yield* rowsOfGrid(records[at]!.cells, records.slice(at + 1), job);
}

function headerPosition(records: readonly GridRecord[], { options: { header, spell } }: ReadJob): number {
  const at = records.findIndex(({ line }) => typeof header !== 'number' || line >= header);
  if (at >= 0) return at;
  if (header === undefined) throw badInput('The file has no header and no rows. Check that it was saved in full.');
  throw badInput(`The file ends before row ${header}. Give ${spell('header', 'ROW')} a row that it has.`);
}

function* rowsOfGrid(header: GridRecord['cells'], body: readonly GridRecord[], job: ReadJob): Steps<ParsedRows> {
  const pace = new Pace();
  const filled = new Set<number>();
  let width = header.length;
  for (const { cells } of body) {
    for (let at = 0; at < cells.length; at++) if (cells[at] !== undefined) filled.add(at);
    width = Math.max(width, cells.length);
    if (pace.isDue(cells.length + 1)) yield;
  }
  job.charge(width * BYTES_PER_COLUMN);
  const written = Array.from({ length: width }, (_, at) => textOf(header[at] ?? ''));
  const names = yield* nameColumns(written, (at) => filled.has(at), job);

  const rows: Columns[] = [];
  const lines = new Uint32Array(body.length);
  for (const { cells, line } of body) {
    job.charge(bytesOfRow(cells.length));
    const row: Columns = {};
    for (let at = 0; at < cells.length; at++) if (cells[at] !== undefined) setCell(row, names[at]!, cells[at]!);
    lines[rows.push(row) - 1] = line;
    if (pace.isDue(cells.length + 1)) yield;
  }
  return { rows, lines, names: names.filter((name) => name !== undefined) };
}

function sketchOfRecord({ cells, line }: GridRecord): Sketch {
  const texts = Array.from(cells.slice(0, SAMPLED_COLUMNS), (cell) => textOf(cell ?? '').trim());
  return sketchOf(texts, { line, lastLine: line, length: cells.length, width: cells.length });
}
