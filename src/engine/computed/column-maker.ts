import type { End } from '../definitions/links.js';
import { mapLeaves } from '../expression/tree.js';
import { type Formula, type Source, type Total, cell } from '../formulas/formula.js';
import type { LiveIndex } from '../indexes/live-index.js';
import type { Column } from '../storage/column.js';
import type { TableState } from '../table.js';
import type { Agenda } from './agenda.js';
import { ComputedColumn, type Workshop } from './computed-column.js';
import { KeyedTotals, figureFor } from './keyed-totals.js';
import type { Meter } from './meter.js';
import type { RowFinder } from './row-finder.js';

/** Who keeps the indexes: a family for its definitions, or a reading for one call. */
export interface Keeper {
  readonly agenda: Agenda<ComputedColumn>;
  /** Sets its indexes apart from those of the other kind of keeper. */
  readonly keyPrefix: string;
  table(name: string): TableState;
  readonly finderOf: (end: End) => RowFinder;
  /** For one column's first build. */
  meter(): Meter;
  /** Finds or makes an index, and holds it. It is built before any that is held later. */
  hold<Index extends LiveIndex>(table: TableState, key: string, create: () => Index): Index;
  drop(index: LiveIndex): void;
}

/** A formula whose roll-ups each read one column, with the running state for them. */
export interface Prepared {
  readonly formula: Formula;
  readonly workshop: Workshop;
}

/** Finds or makes the unlisted column that holds a formula's results, so that equal formulas share their work. */
export function columnFor(keeper: Keeper, tableName: string, formula: Formula): ComputedColumn {
  const table = keeper.table(tableName);
  const prepared = prepare(keeper, formula);
  const hold = (): ComputedColumn =>
    keeper.hold(table, `${keeper.keyPrefix} column ${JSON.stringify(prepared.formula)}`, () => {
      return new ComputedColumn(
        table.store,
        table.store.columns.acquireComputed(),
        prepared.formula,
        prepared.workshop,
      );
    });
  const found = hold();
  if (found.isUsable) return found;
  keeper.drop(found);
  return hold();
}

/** Keeps `column`, which the caller has acquired, equal to a formula. */
export function computeInto(keeper: Keeper, tableName: string, column: Column, formula: Formula): void {
  const table = keeper.table(tableName);
  const prepared = prepare(keeper, formula);
  const create = (): ComputedColumn => new ComputedColumn(table.store, column, prepared.formula, prepared.workshop);
  keeper.hold(table, `${keeper.keyPrefix} column named ${column.name}`, create);
}

export function prepare(keeper: Keeper, given: Formula): Prepared {
  const needs: LiveIndex[] = [];
  const running = new Map<Total, KeyedTotals>();

  const prepareTotal = (source: Total, value: Formula): Total => {
    const { child } = source.link;
    const input = value.kind === 'cell' ? undefined : columnFor(keeper, child.table, value);
    const column = value.kind === 'cell' ? value.column : input!.column.name;
    const [table, finder, figure] = [keeper.table(child.table), keeper.finderOf(child), figureFor(source.total)];
    const totals = keeper.hold(table, `${keeper.keyPrefix} ${figure} ${JSON.stringify([child, column])}`, () => {
      return new KeyedTotals(table.store, child.columns, (slot) => finder.keyAt(slot), column, figure);
    });
    const total = { ...source, value: cell(column) };
    needs.push(totals, ...(input ? [input] : []));
    running.set(total, totals);
    return total;
  };
  const prepareAll = (formula: Formula): Formula =>
    mapLeaves<Source, Source>(formula, (source) => {
      if (source.kind === 'lookup') return { ...source, value: prepareAll(source.value) };
      return source.kind === 'total' && source.value ? prepareTotal(source, source.value) : source;
    });

  const formula = prepareAll(given);
  const { agenda, finderOf } = keeper;
  return {
    formula,
    workshop: { agenda, finderOf, needs, meter: keeper.meter(), totalsOf: (total) => running.get(total)! },
  };
}
