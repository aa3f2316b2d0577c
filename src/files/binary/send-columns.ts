import { badInput, quote } from '../../engine/errors.js';
import { runNow } from '../../engine/steps.js';
import type { Json } from '../../engine/values/json.js';
import { distinctNames } from '../layout/column-names.js';
import { MAX_ROW_BYTES, tooLittleMemory } from '../read-job.js';
import { type Spelling, asFlag, asParameter } from '../read-options.js';
import { bytesOfFullRow } from '../row-bytes.js';
import type { CellMaker, Finding } from './cell-maker.js';
import type { HelperOutput, PackedValue, ReadTask } from './helper-protocol.js';

/** The server builds one batch's rows in one go. */
const CELLS_PER_BATCH = 32_768;
const CHARACTERS_PER_BATCH = 2 ** 19;

export interface ReadColumn {
  readonly name: string;
  readonly cells: ArrayLike<Json>;
  readonly makers: readonly CellMaker[];
}

export function spellingOf({ spellsFlags }: ReadTask): Spelling {
  return spellsFlags ? asFlag : asParameter;
}

/** Refuses a table by its declared size, before any of it is unpacked. */
export function requireMemoryFor(rowCount: number, columnCount: number, { maxMemoryBytes }: ReadTask): void {
  if (!(rowCount * bytesOfFullRow(columnCount) <= maxMemoryBytes)) throw tooLittleMemory();
}

export function* sendColumns(columns: readonly ReadColumn[], task: ReadTask): Generator<HelperOutput> {
  const written = columns.map(({ name }) => name);
  const names = new Set(written).size === written.length ? written : runNow(distinctNames(written));
  yield { type: 'names', names };
  for (const [at, { name, makers }] of columns.entries()) {
    if (names[at] !== name)
      yield {
        type: 'note',
        text: `Column ${at + 1}, ${quote(name)}, is called ${quote(names[at]!)}, so that names differ.`,
      };
    for (const finding of new Set(makers.flatMap(({ findings }) => [...findings])))
      yield { type: 'note', text: noteOf(finding, names[at]!, spellingOf(task)), explains: at };
  }

  const rowCount = columns[0]?.cells.length ?? 0;
  if (columns.some(({ cells }) => cells.length !== rowCount)) throw new Error('its columns differ in length');
  const rowsPerBatch = Math.ceil(CELLS_PER_BATCH / Math.max(1, columns.length));
  for (let from = 0; from < rowCount;) {
    const packers = columns.map(() => new CellPacker(rowsPerBatch));
    let count = 0;
    for (
      let characters = 0;
      count < rowsPerBatch && from < rowCount && characters < CHARACTERS_PER_BATCH;
      from++, count++
    ) {
      const before = characters;
      for (let at = 0; at < columns.length; at++)
        characters += packers[at]!.add(count, columns[at]!.cells[from] ?? null);
      if (characters - before > MAX_ROW_BYTES)
        throw badInput(`Row ${from + 1} is longer than ${MAX_ROW_BYTES / 2 ** 20} MB. Leave out its largest column.`);
    }
    yield { type: 'cells', columns: packers.map(({ values, codes }) => ({ values, codes: codes.subarray(0, count) })) };
  }
}

class CellPacker {
  readonly values: PackedValue[] = [];
  readonly codes: Uint16Array;
  readonly #known = new Map<Json, number>();

  constructor(mostCells: number) {
    this.codes = new Uint16Array(mostCells);
  }

  /** Returns how many characters the batch grew by. */
  add(position: number, value: Json): number {
    const known = this.#known.get(value);
    this.codes[position] = known ?? this.values.length;
    if (known !== undefined) return 0;
    this.#known.set(value, this.values.length);
    const packed: PackedValue = typeof value === 'object' && value !== null ? [JSON.stringify(value)] : value;
    this.values.push(packed);
    return Array.isArray(packed) ? packed[0].length : typeof packed === 'string' ? packed.length : 0;
  }
}

function noteOf(finding: Finding, name: string, spell: Spelling): string {
  const column = `column ${quote(name)}`;
  return {
    longNumbers: `The numbers of ${column} stay text, and sort as text, since some would lose digits. To round them, give ${spell('type', `${name}=number`)}.`,
    notFinite: `In ${column}, NaN and infinite values were read as null.`,
    binary: `The bytes of ${column} are not text, so they were written in base64.`,
    durations: `The durations of ${column} were read as seconds.`,
  }[finding];
}
