import type { Json } from '../values/json.js';

/** Values and calls, over leaves that stand for whatever the expression reads. */
export type Tree<Leaf> = Value | Call<Leaf> | Leaf;

export interface Value {
  kind: 'value';
  value: Json;
}

/**
 * A function or an operator, by its name in lower case. `!=` is `<>`, a minus sign is `negate`, and `not in`,
 * `not between` and `is not null` are `not` around the plain form. These take more than the obvious:
 *
 * - `and`, `or`: any number of conditions
 * - `in`: the subject, then the items
 * - `between`: the subject, the low end, the high end
 * - `case`: when, then, …, else
 * - `case of`: the subject, then when, then, …, else
 * - `get`: the subject, then a `Value` for each step into it
 */
export interface Call<Leaf> {
  kind: 'call';
  name: string;
  args: Tree<Leaf>[];
}

/** `price`, `tags[0]` or `customer.region.name`. Only the table can tell a link from a step into JSON. */
export interface Path {
  kind: 'path';
  name: string;
  steps: (string | number)[];
  /** The offset in the expression's text. */
  at: number;
}

export interface RollUp {
  kind: 'rollUp';
  total: 'count' | 'sum' | 'avg' | 'min' | 'max';
  path: Path;
  /** Reads the child's columns, so `mapLeaves` and `leavesOf` don't enter it. */
  filter: Expression | undefined;
  at: number;
}

export interface CallerValue {
  kind: 'claim' | 'now';
  /** Empty for `now()`. */
  name: string;
  at: number;
}

export interface RowId {
  kind: 'rowId';
}

export type Reference = Path | RollUp | CallerValue | RowId;
export type Expression = Tree<Reference>;

export function isValue<Leaf extends { kind: string }>(tree: Tree<Leaf>): tree is Value {
  return tree.kind === 'value';
}

export function isCall<Leaf extends { kind: string }>(tree: Tree<Leaf>): tree is Call<Leaf> {
  return tree.kind === 'call';
}

export function mapLeaves<From extends { kind: string }, To>(
  tree: Tree<From>,
  map: (leaf: From) => Tree<To>,
): Tree<To> {
  if (isValue(tree)) return tree;
  if (!isCall(tree)) return map(tree);
  return { kind: 'call', name: tree.name, args: tree.args.map((arg) => mapLeaves<From, To>(arg, map)) };
}

/** From left to right, repeats included. */
export function leavesOf<Leaf extends { kind: string }>(tree: Tree<Leaf>, leaves: Leaf[] = []): Leaf[] {
  if (isCall(tree)) for (const arg of tree.args) leavesOf<Leaf>(arg, leaves);
  else if (!isValue(tree)) leaves.push(tree);
  return leaves;
}
