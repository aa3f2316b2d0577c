import { type Cell, toCell } from '../values/cell.js';
import type { Evaluator } from './evaluator.js';
import { builderOf } from './functions/catalog.js';
import { type Tree, isCall, isValue } from './tree.js';

export type { Evaluator } from './evaluator.js';

interface Compiled {
  readonly evaluate: Evaluator;
  /** The result, if it is the same for every row. */
  readonly constant?: Cell;
}

/** Turns a tree into closures. The leaves' evaluators must give null, never `undefined`, for a missing cell. */
export function compileExpression<Leaf extends { kind: string }>(
  tree: Tree<Leaf>,
  compileLeaf: (leaf: Leaf) => Evaluator,
): Evaluator {
  function compile(node: Tree<Leaf>): Compiled {
    if (isValue(node)) return always(toCell(node.value));
    if (!isCall(node)) return { evaluate: compileLeaf(node) };
    const args = node.args.map(compile);
    const constants = args.map((arg) => arg.constant);
    const evaluators = args.map((arg) => arg.evaluate);
    const evaluate = builderOf(node.name)(evaluators, constants);
    return constants.includes(undefined) ? { evaluate } : always(evaluate(0));
  }
  return compile(tree).evaluate;
}

function always(constant: Cell): Compiled {
  return { evaluate: () => constant, constant };
}
