import type { CellUpdate, RowWrite } from '../commands/command.js';
import { workOfText } from '../computed/meter.js';
import { NO_STEPS } from '../computed/no-steps.js';
import type { DefinedTable } from '../defined-table.js';
import { RowcastError, badInput, nameRow, quote } from '../errors.js';
import type { Steps } from '../steps.js';
import type { CellChange } from '../storage/row-store.js';
import { fromCell, toCell } from '../values/cell.js';
import type { Columns, Json } from '../values/json.js';
import { conditionOf } from './row-condition.js';
import type { Transaction } from './transaction.js';

/** Leaves out those that `compute` makes. */
export function changesOf({ set, unset }: CellUpdate): CellChange[] {
  const changes = Object.keys(set).map((column): CellChange => [column, toCell(set[column]!)]);
  for (const column of unset.length > 1 ? new Set(unset) : unset) changes.push([column, undefined]);
  return changes;
}

/** Makes a caller's writes: tests their conditions and their rights, and keeps the cells that are not theirs to change. */
export class RowWriter {
  readonly #transaction: Transaction;

  constructor(transaction: Transaction) {
    this.#transaction = transaction;
  }

  /** Throws unless clients may write the table's rows. Undefined if it does not exist. */
  find(name: string): DefinedTable | undefined {
    const { caller, draft, open } = this.#transaction;
    caller.requireTable(name);
    const table = draft.get(name);
    if (!table?.family?.plan.trails.has(name)) return table && open(name);
    throw new RowcastError('FORBIDDEN', `Table ${quote(name)} holds an audit trail, whose rows only Rowcast writes.`);
  }

  *write(write: RowWrite): Steps {
    const { caller } = this.#transaction;
    const table = this.find(write.table);
    const stored = table?.store.slotOf(write.rowId) ?? -1;
    if (table && stored >= 0 && (write.if || caller.hasRole)) yield* this.#transaction.catchUp(table);
    const slot = stored >= 0 && (!caller.hasRole || caller.maySee(table!, stored)) ? stored : -1;
    const refusal = (code: 'CONFLICT' | 'NOT_FOUND', fault: string): RowcastError =>
      new RowcastError(code, `${nameRow(write.table, write.rowId)} ${fault}`);

    if (write.action === 'put' && write.ifAbsent && stored >= 0) throw refusal('CONFLICT', 'exists. Give another id.');
    if (write.if && !(slot >= 0 && conditionOf(write.if, 'if', table!, caller)(slot))) {
      const fault = slot >= 0 ? 'does not match "if"' : 'does not exist, so "if" cannot hold';
      throw refusal('CONFLICT', `${fault}. Read the row again, then retry.`);
    }
    if (write.action === 'put')
      return yield* this.put(table ?? this.#transaction.open(write.table), write.rowId, write.columns);
    if (slot < 0 && write.action === 'update')
      throw refusal('NOT_FOUND', 'does not exist. Check rowId, or use addRow to insert it.');
    if (!table || slot < 0) return;

    caller.requireWrite(table, slot, 'as it is');
    if (write.action === 'delete') return yield* this.delete(table, slot);
    this.checkUpdate(table, write);
    if (write.compute) yield* this.#transaction.catchUp(table);
    yield* this.update(table, slot, this.changesFor(table, slot, write));
  }

  put(table: DefinedTable, rowId: string, given: Columns): Steps {
    const transaction = this.#transaction;
    const { hasRole } = transaction.caller;
    const { plan } = table;
    if (hasRole || plan?.computed.length) this.#checkColumns(table, Object.keys(given));
    if (hasRole || plan?.fillsNewRows) return this.#putAndFill(table, rowId, given);
    return this.#afterWrite(table, transaction.putAsGiven(table, rowId, given));
  }

  update(table: DefinedTable, slot: number, changes: readonly CellChange[]): Steps {
    this.#transaction.update(table, slot, changes);
    return this.#afterWrite(table, slot);
  }

  delete(table: DefinedTable, slot: number, sparesHeldKeys: boolean = false): Steps {
    this.#transaction.delete(table, slot);
    return this.#transaction.cascade(table, sparesHeldKeys);
  }

  /** Throws if the update is wrong for the table, whatever rows it meets. */
  checkUpdate(table: DefinedTable, { set, unset, compute }: CellUpdate): void {
    if (table.family) {
      this.#checkColumns(table, Object.keys(set));
      if (unset.length > 0 || compute) this.#checkColumns(table, [...unset, ...Object.keys(compute ?? {})]);
    }
    if (!compute) return;
    for (const [column, text] of Object.entries(compute))
      this.#transaction.caller.expression(table, text, `compute[${quote(column)}]`, 'compute');
  }

  /** Reads the row and writes nothing. */
  changesFor(table: DefinedTable, slot: number, update: CellUpdate): CellChange[] {
    const { caller, meter } = this.#transaction;
    const { compute } = update;
    const changes = changesOf(update);
    for (const [column, text] of compute ? Object.entries(compute) : []) {
      const cell = caller.expression(table, text, 'compute', 'compute')(slot);
      meter.makeCell(cell, table.store.columns.get(column)?.cell(slot), false);
      changes.push([column, cell]);
    }
    return changes;
  }

  *#putAndFill(table: DefinedTable, rowId: string, given: Columns): Steps {
    const transaction = this.#transaction;
    const old = table.store.slotOf(rowId);
    if (old >= 0 && transaction.caller.hasRole) {
      yield* transaction.catchUp(table);
      transaction.caller.requireReplace(table, old);
    }
    const slot = yield* transaction.put(table, rowId, old < 0 ? given : this.#withKeptCells(table, old, given));
    yield* this.#afterWrite(table, slot);
  }

  #afterWrite(table: DefinedTable, slot: number): Steps {
    if (!table.family) return NO_STEPS;
    const { caller } = this.#transaction;
    caller.noteWrite(table, slot);
    return caller.hasRole ? this.#holdToRule(table, slot) : this.#transaction.cascade(table);
  }

  /** The rule is tested after each write, so that no write can lean on one that the role may not make. */
  *#holdToRule(table: DefinedTable, slot: number): Steps {
    const transaction = this.#transaction;
    yield* transaction.catchUp(table);
    transaction.caller.requireWrite(table, slot, 'as it would be');
    yield* transaction.cascade(table);
  }

  #checkColumns(table: DefinedTable, names: readonly string[]): void {
    const hidden = this.#transaction.caller.hiddenIn(table.name);
    const { computedNames } = table.plan!;
    for (const name of names) {
      if (!hidden.has(name) && !computedNames.has(name)) continue;
      const column = `column ${quote(name)} of table ${quote(table.name)}`;
      if (hidden.has(name)) throw new RowcastError('FORBIDDEN', `Your role may not write ${column}. Leave it out.`);
      throw badInput(`The ${column} is computed, so it cannot be written. Leave it out.`);
    }
  }

  #withKeptCells(table: DefinedTable, slot: number, given: Columns): Columns {
    const kept: [string, Json][] = [];
    for (const name of [
      ...table.plan!.numbered.map((column) => column.name),
      ...this.#transaction.caller.hiddenIn(table.name),
    ]) {
      const column = table.store.columns.get(name);
      const cell = column?.kind === 'stored' && !Object.hasOwn(given, name) ? column.cell(slot) : undefined;
      this.#transaction.meter.spend(workOfText(cell));
      if (cell !== undefined) kept.push([name, fromCell(cell)]);
    }
    return kept.length === 0 ? given : { ...given, ...Object.fromEntries(kept) };
  }
}
