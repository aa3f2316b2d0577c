import { compileExpression } from '../expression/compile.js';
import { type Call, isCall, isValue, leavesOf } from '../expression/tree.js';
import type { Filter } from '../filter/filter.js';
import { fromCell } from '../values/cell.js';
import type { Json } from '../values/json.js';
import { type Formula, type Source, sizeOfFormula } from './formula.js';

const MOST_NODES_OF_CHEAP_FORMULA = 64;
const RANGES: Record<string, readonly [keyof Filter, keyof Filter] | undefined> = {
  '<': ['lt', 'gt'],
  '<=': ['lte', 'gte'],
  '>': ['gt', 'lt'],
  '>=': ['gte', 'lte'],
};

/**
 * A filter that passes the rows where the formula is true, so that its equalities and ranges use
 * the indexes that any filter does. `otherwise` deals with the parts that no cell test can state.
 */
export function toFilter(formula: Formula, otherwise: (part: Formula) => Filter): Filter {
  const fixed = constantOf(formula);
  if (fixed !== undefined) return fixed === true ? {} : { or: [] };
  if (!isCall(formula)) return otherwise(formula);
  if (formula.name !== 'and' && formula.name !== 'or') return cellTestOf(formula) ?? otherwise(formula);

  const parts = formula.args.map((part) => toFilter(part, otherwise));
  const [decides, isIdle] = formula.name === 'and' ? [passesNone, passesAll] : [passesAll, passesNone];
  const open = parts.filter((part) => !isIdle(part));
  if (open.length === 0) return parts[0]!;
  return parts.find(decides) ?? (open.length === 1 ? open[0]! : { [formula.name]: open });
}

/** Whether one evaluation is quick, and makes no text longer than those that it reads. */
export function isCheap(formula: Formula): boolean {
  const lengthens = (node: Formula): boolean =>
    isCall(node)
      ? node.name === '||' || node.name === 'replace' || node.args.some(lengthens)
      : node.kind === 'lookup' && lengthens(node.value);
  return sizeOfFormula(formula) <= MOST_NODES_OF_CHEAP_FORMULA && !lengthens(formula);
}

function cellTestOf({ name, args }: Call<Source>): Filter | undefined {
  const isSwapped = args.length === 2 && name !== 'in' && args[0]!.kind !== 'cell';
  const [subject, ...others] = isSwapped ? args.toReversed() : args;
  if (subject?.kind !== 'cell') return undefined;
  const { column } = subject;
  const operands = others.map(constantOf);
  if (!operands.every((operand) => operand !== undefined)) return undefined;
  const [first, second] = operands;

  if (name === '=') return first === null ? { or: [] } : { column, eq: first };
  if (name === 'in') return { column, in: operands.flat().filter((item) => item !== null) };
  if (name === 'is null') return { column, hasValue: false };
  // A filter would compare a string with any value's text, and an expression compares it with strings alone.
  if (typeof first !== 'number') return undefined;
  if (name === 'between') return typeof second === 'number' ? { column, lte: second, gte: first } : undefined;
  const range = RANGES[name];
  return range && { column, [range[Number(isSwapped)]!]: first };
}

/** Undefined unless the result is the same for every row, and quick to work out. */
function constantOf(formula: Formula): Json | undefined {
  if (isValue(formula)) return formula.value;
  if (!isCheap(formula) || leavesOf(formula).length > 0) return undefined;
  return fromCell(compileExpression(formula, () => () => null)(0));
}

function passesAll(filter: Filter): boolean {
  return Object.keys(filter).length === 0;
}

function passesNone(filter: Filter): boolean {
  return filter.or?.length === 0;
}
