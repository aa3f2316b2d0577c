import type { DeleteRows, Expire, PutRows, RowCommand, Transact, UpdateRows } from '../commands/command.js';
import { ROW_WRITE_WORK } from '../computed/meter.js';
import { NO_STEPS } from '../computed/no-steps.js';
import { DefinedTable } from '../defined-table.js';
import type { RowPredicate } from '../filter/row-test.js';
import { expiryOf } from '../rules/expiry.js';
import type { Steps } from '../steps.js';
import type { CellChange } from '../storage/row-store.js';
import { findsExactly } from './find-rows.js';
import { conditionOf } from './row-condition.js';
import { RowWriter, changesOf } from './row-writer.js';
import type { Transaction } from './transaction.js';

/** What a command's writes tell its caller. */
export interface Written {
  /** For `putRows`: each row's id, made up or given. */
  readonly rowIds?: string[];
  readonly count?: number;
}

/** `matched` is what `findRows` gave for the command. */
export function writeRows(transaction: Transaction, command: RowCommand, matched: Int32Array): Steps<Written> {
  const writer = new RowWriter(transaction);
  if (command.type === 'putRows') return putRows(transaction, writer, command);
  if (command.type === 'expire') return expire(transaction, command);
  if (command.type !== 'transact') return writeMatched(transaction, writer, command, matched);
  return transact(transaction, writer, command);
}

function* transact(transaction: Transaction, writer: RowWriter, command: Transact): Steps<Written> {
  transaction.meter.expect(command.writes.length * ROW_WRITE_WORK);
  for (const write of command.writes) {
    yield* writer.write(write);
    transaction.meter.spend(1);
    if (transaction.meter.isPauseDue) yield;
  }
  return {};
}

function* putRows(transaction: Transaction, writer: RowWriter, command: PutRows): Steps<Written> {
  const { meter, draft } = transaction;
  const { rows, replace, columnOrder } = command;
  const existing = writer.find(command.table);
  if (command.onlyIfNew && existing && !existing.isBlank) return { rowIds: [] };
  const table = existing ?? transaction.open(command.table);
  const { store } = table;
  meter.expect((rows.length + (replace ? store.count : 0)) * ROW_WRITE_WORK);
  const old = replace ? yield* writable(transaction, table, store.inserted.slice(0, store.count)) : undefined;
  const lastOldArrival = store.writes;

  store.reserve(command.rowIds ? rows.length : store.count + rows.length);
  const rowIds = command.rowIds ?? new Array<string>(rows.length);
  for (let at = 0; at < rows.length; at++) {
    const steps = writer.put(table, command.rowIds ? rowIds[at]! : (rowIds[at] = table.generateRowId()), rows[at]!);
    if (steps !== NO_STEPS) yield* steps;
    if (meter.isPauseDue) yield;
  }
  if (old) {
    const isGiven = new Uint8Array(store.slotCount);
    for (const rowId of command.rowIds ?? []) isGiven[store.slotOf(rowId)] = 1;
    for (const slot of old) {
      const isStillThere = store.arrivals[slot] !== 0 && store.arrivals[slot]! <= lastOldArrival;
      if (isStillThere && !isGiven[slot]) yield* writer.delete(table, slot, true);
      if (meter.isPauseDue) yield;
    }
  }
  transaction.columnOrder = { table, names: columnOrder };
  draft.onInstall.push(() => {
    table.isBlank = false;
    if (replace && columnOrder && !transaction.caller.hasRole) store.columns.putFirst(columnOrder);
  });
  return { rowIds };
}

function* writeMatched(
  transaction: Transaction,
  writer: RowWriter,
  command: UpdateRows | DeleteRows,
  matched: Int32Array,
): Steps<Written> {
  const { meter } = transaction;
  const table = writer.find(command.table);
  if (command.type === 'updateRows') writer.checkUpdate(table ?? new DefinedTable(command.table), command);
  if (!table) return { count: 0 };
  const isExact = findsExactly(command.where, transaction.caller.stamp);
  const passes = isExact ? undefined : conditionOf(command.where, 'where', table, transaction.caller);
  const slots = yield* writable(transaction, table, matched, passes);
  meter.expect(slots.length * ROW_WRITE_WORK);
  const { store } = table;

  if (command.type === 'deleteRows') {
    for (const slot of slots) {
      if (store.arrivals[slot] !== 0) yield* writer.delete(table, slot);
      if (meter.isPauseDue) yield;
    }
    return { count: slots.length };
  }
  // Every expression reads the rows as they were, so all are evaluated before the first is written.
  const fixed = changesOf(command);
  const computed: CellChange[1][] = [];
  const columns = Object.keys(command.compute ?? {});
  for (const slot of columns.length > 0 ? slots : []) {
    for (const [, cell] of writer.changesFor(table, slot, { set: {}, unset: [], compute: command.compute }))
      computed.push(cell);
    meter.grow(8 * columns.length);
    if (meter.isPauseDue) yield;
  }
  for (const [at, slot] of slots.entries()) {
    for (const [column, cell] of fixed) meter.makeCell(cell, store.columns.get(column)?.cell(slot), true);
    const changes = columns.map((column, position): CellChange => [column, computed[at * columns.length + position]]);
    if (store.arrivals[slot] !== 0) yield* writer.update(table, slot, [...fixed, ...changes]);
    if (meter.isPauseDue) yield;
  }
  return { count: slots.length };
}

/** Those of the rows that pass, and that the caller may see and write. */
function* writable(
  { caller, meter }: Transaction,
  table: DefinedTable,
  slots: Int32Array,
  passes?: RowPredicate,
): Steps<Int32Array> {
  if (!caller.hasRole && !passes) return slots;
  const kept: number[] = [];
  for (const slot of slots) {
    if ((!caller.hasRole || caller.maySee(table, slot)) && caller.mayWrite(table, slot) && (passes?.(slot) ?? true))
      kept.push(slot);
    meter.spend(1);
    if (meter.isPauseDue) yield;
  }
  return Int32Array.from(kept);
}

function* expire(transaction: Transaction, { table: name, rowIds }: Expire): Steps<Written> {
  const { caller, draft, meter } = transaction;
  const expiry = expiryOf(draft.get(name)?.definition, caller.stamp.at ?? -Infinity);
  if (!expiry) return { count: 0 };
  const table = transaction.open(name);
  const timeOf = caller.evaluator(table, expiry.time);
  const expired = [...new Set(rowIds)]
    .map((rowId) => table.store.slotOf(rowId))
    .filter((slot) => {
      const time = slot < 0 ? null : timeOf(slot);
      return typeof time === 'number' && time < expiry.before;
    });
  for (const slot of expired) {
    if (table.store.arrivals[slot] === 0) continue;
    transaction.delete(table, slot);
    yield* transaction.cascade(table);
    if (meter.isPauseDue) yield;
  }
  return { count: expired.length };
}
