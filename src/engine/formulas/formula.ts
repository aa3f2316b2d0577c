import type { DefinedType } from '../definitions/definition.js';
import type { Link } from '../definitions/links.js';
import {
  type CallerValue,
  type RollUp,
  type RowId,
  type Tree,
  isCall,
  leavesOf,
  mapLeaves,
} from '../expression/tree.js';
import type { Columns, Json } from '../values/json.js';
import { valueIn } from '../values/row.js';

/** An expression bound to a table: plain data that says which cells and links it reads. Equal ones have equal JSON. */
export type Formula = Tree<Source>;

export type Source = CellSource | RowId | Lookup | Total | Omit<CallerValue, 'at'>;

/** `cell` reads a column of the table, `private` one that the call computes, and `isType` tests a cell's kind. */
export type CellSource =
  | { kind: 'cell'; column: string }
  | { kind: 'private'; column: string }
  | { kind: 'isType'; column: string; type: DefinedType };

/** `value` of the row's parent, or null with no parent. */
export interface Lookup {
  kind: 'lookup';
  link: Link;
  value: Formula;
}

/** A total of `value` over the row's children. With no value, their number. */
export interface Total {
  kind: 'total';
  link: Link;
  total: RollUp['total'];
  value: Formula | undefined;
}

export function constant(value: Json): Formula {
  return { kind: 'value', value };
}

export function cell(column: string): Formula {
  return { kind: 'cell', column };
}

export function call(name: string, ...args: Formula[]): Formula {
  return { kind: 'call', name, args };
}

/** `value` where `condition` is true, and null elsewhere. */
export function onlyWhere(condition: Formula | undefined, value: Formula): Formula {
  return condition ? call('case', condition, value, constant(null)) : value;
}

export function crossesLink(source: Source): source is Lookup | Total {
  return source.kind === 'lookup' || source.kind === 'total';
}

/** Puts the caller's claims and time in place of `claim()` and `now()`. */
export function withCaller(formula: Formula, claims: Columns | undefined, at?: number): Formula {
  return mapLeaves<Source, Source>(formula, (source) => {
    if (source.kind === 'claim') return constant(valueIn(claims ?? {}, source.name) ?? null);
    if (source.kind === 'now') return constant(at === undefined ? null : new Date(at).toISOString());
    return crossesLink(source) && source.value ? { ...source, value: withCaller(source.value, claims, at) } : source;
  });
}

/** The columns of its own row that a formula reads, with those that its links start from. */
export function ownColumnsOf(formula: Formula): string[] {
  const names = leavesOf(formula).flatMap((source) => {
    if (crossesLink(source)) return (source.kind === 'lookup' ? source.link.child : source.link.parent).columns ?? [];
    return 'column' in source ? [source.column] : [];
  });
  return [...new Set(names)];
}

/** Every column that a formula reads, in any table. */
export function columnsReadBy(table: string, formula: Formula): { table: string; column: string }[] {
  const own = ownColumnsOf(formula).map((column) => ({ table, column }));
  const linked = leavesOf(formula)
    .filter(crossesLink)
    .flatMap(({ kind, link, value }) => {
      const far = kind === 'lookup' ? link.parent : link.child;
      const keyColumns = (far.columns ?? []).map((column) => ({ table: far.table, column }));
      return [...keyColumns, ...(value ? columnsReadBy(far.table, value) : [])];
    });
  return [...own, ...linked];
}

/** Every link that a formula crosses, and in which direction. */
export function crossingsOf(formula: Formula): (Lookup | Total)[] {
  return leavesOf(formula)
    .filter(crossesLink)
    .flatMap((source) => [source, ...(source.value ? crossingsOf(source.value) : [])]);
}

/** About how many nodes one evaluation visits. */
export function sizeOfFormula(formula: Formula): number {
  if (isCall(formula)) return formula.args.reduce((size, arg) => size + sizeOfFormula(arg), 1);
  return formula.kind === 'lookup' ? 1 + sizeOfFormula(formula.value) : 1;
}
