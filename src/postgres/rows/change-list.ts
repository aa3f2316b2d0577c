import type { SourceChange } from '../../engine/commands/follow.js';
import { HEAVY_SLICE } from '../../engine/steps.js';
import type { Columns } from '../../engine/values/json.js';
import { bytesOfRow } from '../../service/growth.js';
import type { RowReader, Tuple } from './row-reader.js';

const BYTES_BETWEEN_CHECKS = 2 ** 20;

/** Gathers the changes of one transaction, or the rows of one copy. */
export class ChangeList {
  readonly changes: SourceChange[] = [];
  bytes = 0;
  readonly #requireRoom: (bytes: number) => void;
  #checkedBytes = 0;

  /** `requireRoom` throws if so many bytes are too many to hold. */
  constructor(requireRoom: (bytes: number) => void) {
    this.#requireRoom = requireRoom;
  }

  insert(reader: RowReader, tuple: Tuple): void {
    const [table, rowId, row] = [reader.table.name, reader.idOf(tuple), reader.cellsOf(tuple)];
    const last = this.changes.at(-1);
    if (last?.action === 'put' && last.table === table && last.rows.length < HEAVY_SLICE) {
      last.rowIds.push(rowId);
      last.rows.push(row);
    } else {
      this.changes.push({ action: 'put', table, rowIds: [rowId], rows: [row] });
    }
    this.#count(rowId, row);
  }

  /** `old` has at least the old key. Postgres leaves it out if the key is as it was. */
  update(reader: RowReader, tuple: Tuple, old: Tuple | undefined): void {
    const rowId = reader.idOf(tuple, old);
    const was = old ? reader.idOf(old) : rowId;
    if (was === rowId && !tuple.includes(undefined)) return this.insert(reader, tuple);
    const set = reader.cellsOf(tuple);
    this.changes.push({ action: 'update', table: reader.table.name, rowId, ...(was !== rowId && { was }), set });
    this.#count(rowId, set);
  }

  delete(reader: RowReader, old: Tuple): void {
    const rowId = reader.idOf(old);
    this.changes.push({ action: 'delete', table: reader.table.name, rowId });
    this.#count(rowId, {});
  }

  clear({ table }: RowReader): void {
    this.changes.push({ action: 'clear', table: table.name });
  }

  #count(rowId: string, cells: Columns): void {
    this.bytes += bytesOfRow(rowId, cells);
    if (this.bytes - this.#checkedBytes < BYTES_BETWEEN_CHECKS) return;
    this.#checkedBytes = this.bytes;
    this.#requireRoom(this.bytes);
  }
}
