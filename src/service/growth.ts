import { changeView } from '../engine/commands/change-view.js';
import { type Command, type RowWrite, type ViewCommand, isViewCommand } from '../engine/commands/command.js';
import type { SourceChange } from '../engine/commands/follow.js';
import { bytesOfDefinition } from '../engine/definitions/bytes-of-definition.js';
import type { Engine } from '../engine/engine.js';
import { HEAVY_SLICE, type Steps, inSlices } from '../engine/steps.js';
import { BLANK_VIEW, bytesOfView } from '../engine/table.js';
import { lengthOfText } from '../engine/values/cell.js';
import type { Columns, Json } from '../engine/values/json.js';

const BYTES_PER_ROW = 72;
const BYTES_PER_CELL = 12;
/** A new column brings a new shape of row with it. */
const BYTES_PER_COLUMN = 800;
/** So may a cell that an update adds to a row, or takes from it. */
const BYTES_PER_SHAPE_STEP = 300;
const BYTES_PER_DEFINED_CHARACTER = 16;

/**
 * About how much memory a command adds. With `isExact`, a row that exists counts only for what it
 * gains, which takes a read of its cells. What the engine itself makes is bounded as it is made, by the stamp's `room`.
 */
export function* growthOf(engine: Engine, command: Command, isExact: boolean): Steps<number> {
  if (isViewCommand(command)) return growthOfView(engine, command);
  if (command.type === 'define') return command.definitions.reduce((sum, one) => sum + bytesOfDefinition(one), 0);
  const growth = new RowGrowth(engine, isExact);
  if (command.type === 'transact') {
    yield* inSlices(command.writes.length, HEAVY_SLICE, (from, to) => {
      for (let at = from; at < to; at++) growth.addWrite(command.writes[at]!);
    });
  } else if (
    command.type === 'putRows' &&
    !(command.onlyIfNew && engine.tables.get(command.table)?.isBlank === false)
  ) {
    yield* inSlices(command.rows.length, HEAVY_SLICE, (from, to) => {
      for (let at = from; at < to; at++) growth.addRow(command.table, command.rowIds?.[at], command.rows[at]!, false);
    });
    if (isExact && command.replace)
      return Math.max(0, growth.bytes - (engine.tables.get(command.table)?.store.bytes ?? 0));
  } else if (command.type === 'restore') {
    for (const [at, part] of command.parts.entries()) {
      if (part.type !== 'rows') growth.bytes += BYTES_PER_DEFINED_CHARACTER * JSON.stringify(part).length;
      else for (const { rowId, columns } of part.rows) growth.addRow(part.table, rowId, columns, false);
      if (at % 16 === 15) yield;
    }
  } else if (command.type === 'follow') {
    yield* growth.addChanges(command.changes);
  }
  return growth.bytes;
}

/** About what a row takes, in a table or on its way to one. */
export function bytesOfRow(rowId: string, columns: Columns): number {
  return BYTES_PER_ROW + 2 * rowId.length + bytesOf(columns);
}

function growthOfView(engine: Engine, command: ViewCommand): number {
  if (command.type === 'dropView') return 0;
  const old = engine.tables.get(command.table)?.views.get(command.view);
  const oldBytes = old ? bytesOfView(command.view, old) : 0;
  return Math.max(0, bytesOfView(command.view, changeView(old ?? BLANK_VIEW, command)) - oldBytes);
}

class RowGrowth {
  bytes = 0;
  readonly #engine: Engine;
  readonly #isExact: boolean;
  readonly #seenNames = new Set<string>();

  constructor(engine: Engine, isExact: boolean) {
    this.#engine = engine;
    this.#isExact = isExact;
  }

  addWrite(write: RowWrite): void {
    if (write.action === 'put') this.addRow(write.table, write.rowId, write.columns, false);
    if (write.action !== 'update') return;
    this.addRow(write.table, write.rowId, write.set, true);
    if (!this.#isExact) this.bytes += BYTES_PER_SHAPE_STEP * write.unset.length;
  }

  *addChanges(changes: readonly SourceChange[]): Steps {
    const cleared = new Set<string>();
    let rowsSincePause = 0;
    for (const change of changes) {
      const { action, table } = change;
      if (action === 'clear' && this.#isExact && !cleared.has(table)) {
        cleared.add(table);
        this.bytes -= this.#engine.tables.get(table)?.store.bytes ?? 0;
      }
      if (action === 'update') this.addRow(table, change.was ?? change.rowId, change.set, true);
      // The old rows of a cleared table have been taken off already.
      if (action === 'put')
        change.rows.forEach((row, at) =>
          this.addRow(table, cleared.has(table) ? undefined : change.rowIds[at], row, false),
        );
      rowsSincePause += action === 'put' ? change.rows.length : 1;
      if (rowsSincePause < HEAVY_SLICE) continue;
      rowsSincePause = 0;
      yield;
    }
    this.bytes = Math.max(0, this.bytes);
  }

  addRow(table: string, rowId: string | undefined, columns: Columns, isUpdate: boolean): void {
    for (const name in columns) {
      if (this.#seenNames.has(name)) continue;
      this.#seenNames.add(name);
      if (!this.#engine.tables.get(table)?.store.columns.get(name)) this.bytes += BYTES_PER_COLUMN + 4 * name.length;
    }
    const store = this.#isExact ? this.#engine.tables.get(table)?.store : undefined;
    const slot = rowId === undefined ? -1 : (store?.slotOf(rowId) ?? -1);
    if (!store || slot < 0) {
      this.bytes += (isUpdate ? BYTES_PER_SHAPE_STEP : BYTES_PER_ROW + 2 * (rowId?.length ?? 0)) + bytesOf(columns);
      return;
    }
    const names = isUpdate ? Object.keys(columns) : store.shapeAt(slot).columns.map(({ name }) => name);
    let oldBytes = 0;
    for (const name of names) {
      const cell = store.columns.get(name)?.cell(slot);
      if (cell !== undefined) oldBytes += BYTES_PER_CELL + 2 * lengthOfText(cell);
      else if (isUpdate) oldBytes -= BYTES_PER_SHAPE_STEP;
    }
    this.bytes += Math.max(0, bytesOf(columns) - oldBytes);
  }
}

function bytesOf(columns: Columns): number {
  let bytes = 0;
  for (const name in columns) bytes += BYTES_PER_CELL + textBytesOf(columns[name]!);
  return bytes;
}

function textBytesOf(value: Json): number {
  if (typeof value === 'string') return 2 * value.length;
  return typeof value === 'object' && value !== null ? 2 * JSON.stringify(value).length : 0;
}
