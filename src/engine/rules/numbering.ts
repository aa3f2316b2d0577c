import type { Keeper } from '../computed/column-maker.js';
import { KeyedTotals } from '../computed/keyed-totals.js';
import { Watcher } from '../computed/watcher.js';
import { keyOfCell } from '../indexes/equality-key.js';
import { LIGHT_SLICE, type Steps, inSlices } from '../steps.js';
import type { TableState } from '../table.js';

export interface NumberedTable extends TableState {
  readonly name: string;
  highest: Map<string, number>;
}

/** Gives the next automatic number for a new row. */
export type NextNumber = (slot: number) => number;

/** One more than the highest that the column has ever held. */
export function* numberAcrossTable(table: NumberedTable, name: string): Steps<NextNumber> {
  const { store } = table;
  const column = store.columns.acquire(name);
  const highest = (): number => table.highest.get(name) ?? 0;
  const note = (slot: number): void => {
    if (column.number(slot) > highest()) table.highest.set(name, column.number(slot));
  };
  new Watcher(store, [name], undefined, note);
  yield* inSlices(store.slotCount, LIGHT_SLICE / 4, (from, to) => {
    for (let slot = from; slot < to; slot++) note(slot);
  });
  return () => highest() + 1;
}

/** One more than the highest now held by the rows that agree on some columns. Rows with no value there agree too. */
export function numberWithin(
  table: NumberedTable,
  name: string,
  within: readonly string[],
  keeper: Keeper,
): NextNumber {
  const { store } = table;
  const keyAt = (slot: number): string =>
    JSON.stringify(within.map((column) => keyOfCell(store.columns.get(column)!.cell(slot)) ?? null));
  const totals = keeper.hold(table, `numbers ${name}`, () => new KeyedTotals(store, within, keyAt, name, 'max'));
  return (slot) => Math.max(0, totals.of(keyAt(slot), 'max') ?? 0) + 1;
}
