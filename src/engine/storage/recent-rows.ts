import type { Columns, Row } from '../values/json.js';
import type { Projection } from './projection.js';

const PLACES = 1024;
const MOST_CELLS = 64;

interface Kept {
  readonly projection: Projection;
  readonly rowId: string;
  readonly columns: Columns;
}

/**
 * The rows that are read again and again, as a live window's are. Copying an object is several times
 * quicker than putting one together. A row is kept from its second read, so a long scan keeps none.
 */
export class RecentRows {
  /** By place: the slot that was last read there, plus one. */
  readonly #slots = new Int32Array(PLACES);
  readonly #kept = new Array<Kept | null | undefined>(PLACES).fill(undefined);

  /** A copy, or undefined. */
  find(slot: number, projection: Projection): Row | undefined {
    const kept = this.#slots[slot % PLACES] === slot + 1 ? this.#kept[slot % PLACES] : undefined;
    return kept?.projection === projection ? { rowId: kept.rowId, columns: { ...kept.columns } } : undefined;
  }

  /** Takes note of a row that `find` lacked. It keeps nothing that the caller has. */
  note(slot: number, projection: Projection, row: Row): void {
    const place = slot % PLACES;
    if (this.#slots[place] !== slot + 1) {
      this.#slots[place] = slot + 1;
      this.#kept[place] = undefined;
    } else if (this.#kept[place] !== null) {
      // Null marks a row that a shallow copy would not serve.
      const cells = Object.values(row.columns);
      const isFlat = cells.length <= MOST_CELLS && cells.every((cell) => typeof cell !== 'object' || cell === null);
      const isPlain = isFlat && row.style === undefined && !row.styles;
      this.#kept[place] = isPlain ? { projection, rowId: row.rowId, columns: { ...row.columns } } : null;
    }
  }

  forget(slot: number): void {
    if (this.#slots[slot % PLACES] === slot + 1) this.#kept[slot % PLACES] = undefined;
  }
}
