import { type Meter, workOfUpdate } from '../computed/meter.js';
import type { DefinedTable } from '../defined-table.js';
import { limitExceeded, quote } from '../errors.js';
import type { Steps } from '../steps.js';
import type { CellChange } from '../storage/row-store.js';
import type { Caller } from './caller.js';

/** Gives a row that has just been inserted its defaults, in the definition's order, and then its automatic numbers. */
export function* fillNewRow(table: DefinedTable, slot: number, caller: Caller, meter: Meter): Steps {
  const { store } = table;
  const family = table.family!;
  const lacks = (column: string): boolean => store.columns.get(column)?.cell(slot) === undefined;
  let changes: CellChange[] = [];
  const write = (): void => {
    if (changes.length === 0) return;
    meter.spend(workOfUpdate(changes));
    store.update(slot, changes);
    changes = [];
  };

  for (const { column, formula, readsCells } of table.plan!.defaults) {
    if (!lacks(column)) continue;
    if (meter.isPauseDue) yield;
    if (readsCells) write();
    if (family.plan.defaultsOnComputed.has(formula)) yield* family.catchUp(meter);
    const cell = caller.evaluator(table, formula)(slot);
    if (cell === null) continue;
    meter.makeCell(cell, undefined, !readsCells);
    changes.push([column, cell]);
  }
  for (const { name, autoNumber } of table.plan!.numbered) {
    if (!lacks(name)) continue;
    const within = autoNumber!.within ?? [];
    if (within.length > 0) write();
    if (within.some((column) => table.plan!.computedNames.has(column))) yield* family.catchUp(meter);
    const number = family.numbersOf(table.name).get(name)!(slot);
    // From here on, adding 1 would give a number that a row already has.
    if (number > Number.MAX_SAFE_INTEGER) {
      const message = `Column ${quote(name)} of table ${quote(table.name)} has held a number too large to count on from. Give the row a number of its own.`;
      throw limitExceeded('autoNumber', message);
    }
    meter.makeCell(number, undefined, true);
    changes.push([name, number]);
  }
  write();
}
