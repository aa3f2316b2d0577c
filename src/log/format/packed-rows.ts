import type { Columns, Json } from '../../engine/values/json.js';

/** Rows with each list of column names given once. Against plain objects, that halves both size and parsing. */
export interface PackedRows {
  shapes: string[][];
  /** For each row: the position of its shape, then one cell for each name in that shape. */
  cells: Json[];
}

/** About how long a line grows before the next is begun: a millisecond or two of work. */
export const LINE_BYTES = 65_536;

/** Gathers rows until they fill a line. */
export class RowPacker {
  readonly rowIds: string[] = [];
  readonly rows: PackedRows = { shapes: [], cells: [] };
  readonly #shapesByNames = new Map<string, number>();
  #lastShape = -1;
  #bytes = 0;

  /** About the length of its rows' JSON. */
  get bytes(): number {
    return this.#bytes;
  }

  get isFull(): boolean {
    return this.#bytes >= LINE_BYTES;
  }

  add(rowId: string | undefined, columns: Columns): void {
    const { cells } = this.rows;
    if (rowId !== undefined) this.rowIds.push(rowId);
    this.#bytes += 4 + (rowId?.length ?? 0);
    cells.push(this.#shapeOf(Object.keys(columns)));
    for (const cell of Object.values(columns)) {
      cells.push(cell);
      this.#bytes += roughBytesOf(cell);
    }
  }

  #shapeOf(names: string[]): number {
    const { shapes } = this.rows;
    const last = shapes[this.#lastShape];
    if (last?.length === names.length && last.every((name, at) => name === names[at])) return this.#lastShape;
    const key = JSON.stringify(names);
    if (!this.#shapesByNames.has(key)) {
      this.#shapesByNames.set(key, shapes.push(names) - 1);
      this.#bytes += key.length;
    }
    return (this.#lastShape = this.#shapesByNames.get(key)!);
  }
}

/** `visit` gets the same object for every row of a shape, so it must copy what it keeps. */
export function visitRows({ shapes, cells }: PackedRows, visit: (row: Columns, position: number) => void): void {
  // Once `__proto__` is an object's own key, it is assigned like any other.
  const rows = shapes.map((names): Columns => Object.fromEntries(names.map((name) => [name, null])));
  for (let at = 0, position = 0; at < cells.length; position++) {
    const shape = cells[at++] as number;
    const row = rows[shape]!;
    for (const name of shapes[shape]!) row[name] = cells[at++]!;
    visit(row, position);
  }
}

/** A list of row ids, or the same joined by commas. */
export type PackedIds = string[] | string;

/** A longer piece of a string would keep the whole of it alive. */
const LONGEST_JOINED_ID = 12;

/** V8 interns each short string that it parses, which takes three times as long as splitting a long one. */
export function packIds(rowIds: string[]): PackedIds {
  const canJoin = rowIds.length > 1 && rowIds.every((id) => id.length <= LONGEST_JOINED_ID && !id.includes(','));
  return canJoin ? rowIds.join(',') : rowIds;
}

export function unpackIds(rowIds: PackedIds): string[] {
  return typeof rowIds === 'string' ? rowIds.split(',') : rowIds;
}

/** About the length of a value's JSON. */
export function roughBytesOf(value: unknown): number {
  if (typeof value === 'string') return value.length + 3;
  if (typeof value !== 'object' || value === null) return 8;
  let bytes = 2;
  if (Array.isArray(value)) for (const item of value) bytes += roughBytesOf(item);
  else for (const [key, item] of Object.entries(value)) bytes += key.length + 3 + roughBytesOf(item);
  return bytes;
}
