import type { Columns, Json } from '../../engine/values/json.js';
import { textOf } from '../../engine/values/text.js';
import type { SourceTable } from '../setup/source-tables.js';
import { type CellReader, cellReaderFor, isTellingAsText } from './cell-readers.js';

/** The text of each streamed column. Undefined is a large value that Postgres leaves out, since it has not changed. */
export type Tuple = readonly (string | null | undefined)[];

/** Turns a table's tuples into rows, for the copy and the stream alike. */
export class RowReader {
  readonly table: SourceTable;
  readonly #names: readonly string[];
  readonly #readers: readonly CellReader[];
  readonly #key: readonly { readonly at: number; readonly read: CellReader }[];
  /** Copies of it share a layout in V8, and take even a column named `__proto__`. */
  readonly #blank: Columns;

  constructor(table: SourceTable, maxValueDepth: number, onInexact: (column: string) => void) {
    const { streamed } = table;
    this.table = table;
    this.#names = streamed.map(({ name }) => name);
    this.#readers = streamed.map(({ name, type }) =>
      cellReaderFor(type, { maxValueDepth, onInexact: () => onInexact(name) }),
    );
    this.#key = table.key.map((name) => {
      const at = this.#names.indexOf(name);
      const { type } = streamed[at]!;
      return {
        at,
        read: isTellingAsText(type) ? cellReaderFor(type, { maxValueDepth, onInexact: () => undefined }) : String,
      };
    });
    this.#blank = Object.fromEntries(this.#names.map((name) => [name, null]));
  }

  /** The text of the key's one value, or of the list of its values. `old` has those that `tuple` leaves out. */
  idOf(tuple: Tuple, old?: Tuple): string {
    const values = this.#key.map(({ at, read }): Json => read((tuple[at] ?? old?.[at])!));
    return textOf(values.length === 1 ? values[0]! : values);
  }

  /** Lacks the cells that the tuple leaves out. */
  cellsOf(tuple: Tuple): Columns {
    const cells = { ...this.#blank };
    for (let at = 0; at < tuple.length; at++) {
      const text = tuple[at];
      if (text === undefined) delete cells[this.#names[at]!];
      else if (text !== null) cells[this.#names[at]!] = this.#readers[at]!(text);
    }
    return cells;
  }
}
