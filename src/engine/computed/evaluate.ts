import type { End } from '../definitions/links.js';
import { type Evaluator, compileExpression } from '../expression/compile.js';
import { type Formula, type Lookup, type Source, type Total, sizeOfFormula } from '../formulas/formula.js';
import type { Column } from '../storage/column.js';
import type { RowStore } from '../storage/row-store.js';
import { ExactSum } from '../totals/exact-sum.js';
import { BOOLEAN_FALSE, BOOLEAN_TRUE, JSON_TEXT, NUMBER, STRING, tagOf } from '../values/cell.js';
import { type KeyedTotals, figureOfSum } from './keyed-totals.js';
import type { Meter } from './meter.js';
import { type RowFinder, onlySlot } from './row-finder.js';

/** What evaluation reads through. */
export interface Surroundings {
  finderOf(end: End): RowFinder;
  /** For an evaluator that lasts, a column that stays. Without it, each read looks the name up. */
  column?(store: RowStore, name: string): Column;
  /** For an evaluator that lasts, a roll-up's running state. Without it, each read visits the children. */
  totalsOf?(total: Total): KeyedTotals;
  /** Counts those visits. */
  readonly meter?: Meter;
}

const TAGS = { NUMBER: [NUMBER], TEXT: [STRING], BOOLEAN: [BOOLEAN_FALSE, BOOLEAN_TRUE], JSON: [JSON_TEXT] };

export function evaluatorOf(formula: Formula, store: RowStore, around: Surroundings): Evaluator {
  return compileExpression<Source>(formula, (source) => {
    switch (source.kind) {
      case 'cell':
        return cellReader(source.column, store, around);
      case 'isType': {
        const [read, tags] = [cellReader(source.column, store, around), TAGS[source.type]];
        return (slot) => tags.includes(tagOf(read(slot)));
      }
      case 'rowId':
        return (slot) => store.rowIdAt(slot);
      case 'lookup':
        return lookUp(source, around);
      case 'total':
        return rollUp(source, around);
      default:
        throw new Error(`A formula's "${source.kind}" must be replaced before it is evaluated.`);
    }
  });
}

function cellReader(name: string, store: RowStore, around: Surroundings): Evaluator {
  const column = around.column?.(store, name);
  if (column) return (slot) => column.cell(slot) ?? null;
  return (slot) => store.columns.get(name)?.cell(slot) ?? null;
}

function lookUp({ link, value }: Lookup, around: Surroundings): Evaluator {
  const [children, parents] = [around.finderOf(link.child), around.finderOf(link.parent)];
  const read = evaluatorOf(value, parents.store, around);
  return (slot) => {
    const parent = onlySlot(parents, children.keyAt(slot));
    return parent < 0 ? null : read(parent);
  };
}

function rollUp(source: Total, around: Surroundings): Evaluator {
  const { link, total, value } = source;
  const [children, parents] = [around.finderOf(link.child), around.finderOf(link.parent)];
  if (!value) {
    return (slot) => {
      const key = parents.keyAt(slot);
      return key === undefined ? 0 : children.countOf(key);
    };
  }
  const running = around.totalsOf?.(source);
  if (running) return (slot) => running.of(parents.keyAt(slot), total);

  const [read, size] = [evaluatorOf(value, children.store, around), sizeOfFormula(value)];
  return (slot) => {
    const key = parents.keyAt(slot);
    if (key !== undefined) around.meter?.spend(children.countOf(key) * (1 + size));
    const cells = Array.from(key === undefined ? [] : children.slotsOf(key), read);
    const numbers = cells.filter((cell) => typeof cell === 'number');
    if (numbers.length > 0 && total === 'min') return numbers.reduce((a, b) => Math.min(a, b));
    if (numbers.length > 0 && total === 'max') return numbers.reduce((a, b) => Math.max(a, b));
    const sum = new ExactSum();
    for (const number of numbers) sum.add(number);
    return figureOfSum(total, numbers.length, sum);
  };
}
