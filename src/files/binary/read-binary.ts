import type { Steps } from '../../engine/steps.js';
import type { Columns, Json } from '../../engine/values/json.js';
import { nullPlaceholders } from '../cells/null-placeholders.js';
import { type GridRecord, readSheet } from '../cells/read-grid.js';
import { type ParsedRows, type ReadBudget, type ReadJob, refuseUnused, tooLittleMemory } from '../read-job.js';
import { type BinaryFormat, asFlag } from '../read-options.js';
import { BYTES_PER_COLUMN, bytesOfFullRow, bytesOfRow } from '../row-bytes.js';
import { blankRow } from '../set-cell.js';
import type { HelperOutput, PackedCells, PackedValue } from './helper-protocol.js';
import { runHelper } from './run-helper.js';

const PIECE_BYTES = 2 ** 20;
const BYTES_PER_TEXT = 24;
/** Parsed, a list or an object of short values is many times the size of its text. */
const BYTES_PER_JSON_CHARACTER = 16;

/** Has the helper process read a workbook, Parquet or Arrow. What is left to do here comes back as steps. */
export async function readBinary(
  format: BinaryFormat,
  chunks: readonly Buffer[],
  { maxUnpackedBytes, maxMemoryBytes, signal }: ReadBudget,
  job: ReadJob,
): Promise<Steps<ParsedRows>> {
  job.unit = 'row';
  refuseUnused('rowsAt', 'The file is not JSON.', job);
  if (format !== 'xlsx') {
    refuseUnused('sheet', 'The file is not a workbook.', job);
    refuseUnused('skipLines', 'The file has no lines.', job);
  }
  const { sheet, spell } = job.options;
  const received = new Received(job);
  await runHelper({
    task: { action: 'read', format, sheet, spellsFlags: spell === asFlag, maxUnpackedBytes, maxMemoryBytes },
    input: piecesOf(chunks),
    maxHeapBytes: maxMemoryBytes,
    signal,
    tooLarge: tooLittleMemory,
    receive: (output) => received.add(output),
  });
  return received.rows(format);
}

function* piecesOf(chunks: readonly Buffer[]): Generator<Uint8Array> {
  for (const chunk of chunks)
    for (let from = 0; from < chunk.length; from += PIECE_BYTES) yield chunk.subarray(from, from + PIECE_BYTES);
}

class Received {
  #names: string[] = [];
  #blank: Columns = {};
  readonly #rows: Columns[] = [];
  readonly #records: GridRecord[] = [];
  readonly #explained = new Set<string>();
  readonly #job: ReadJob;

  constructor(job: ReadJob) {
    this.#job = job;
  }

  add(output: HelperOutput): void {
    const { notes, charge } = this.#job;
    if (output.type === 'cells') this.#addRows(output.columns);
    else if (output.type === 'names') {
      charge(output.names.length * BYTES_PER_COLUMN);
      this.#names = output.names;
      this.#blank = blankRow(output.names);
    } else if (output.type === 'note') {
      notes.add(output.text);
      if (output.explains !== undefined) this.#explained.add(this.#names[output.explains]!);
    } else if (output.type === 'records') {
      for (const record of output.records) {
        charge(record.cells.reduce((bytes: number, cell) => bytes + 16 + bytesOfText(cell), bytesOfRow(0)));
        this.#records.push(record);
      }
    }
  }

  *rows(format: BinaryFormat): Steps<ParsedRows> {
    if (format !== 'xlsx') return { rows: this.#rows, names: this.#names, explained: this.#explained };
    const parsed = yield* readSheet(this.#records, this.#job);
    yield* nullPlaceholders(parsed, this.#job);
    return parsed;
  }

  #addRows(packed: readonly PackedCells[]): void {
    const names = this.#names;
    const count = packed[0]!.codes.length;
    this.#job.charge(count * bytesOfFullRow(names.length));
    const values = packed.map((column) => column.values.map((value) => this.#unpack(value)));
    for (let position = 0; position < count; position++) {
      const row = { ...this.#blank };
      for (let at = 0; at < names.length; at++) row[names[at]!] = values[at]![packed[at]!.codes[position]!]!;
      this.#rows.push(row);
    }
  }

  #unpack(value: PackedValue): Json {
    this.#job.charge(Array.isArray(value) ? value[0].length * BYTES_PER_JSON_CHARACTER : bytesOfText(value));
    return Array.isArray(value) ? (JSON.parse(value[0]) as Json) : value;
  }
}

function bytesOfText(value: Json | undefined): number {
  return typeof value === 'string' ? BYTES_PER_TEXT + 2 * value.length : 0;
}
