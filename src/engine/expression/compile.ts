import { type Cell, lengthOfText, toCell } from '../values/cell.js';
import type { Evaluator } from './evaluator.js';
import { builderOf } from './functions/catalog.js';
import { counted } from './text-traffic.js';
import { type Tree, isCall, isValue } from './tree.js';

export type { Evaluator } from './evaluator.js';

const LONGEST_FOLDED_TEXT = 1024;
const MAKE_TEXT = new Set(['||', 'get', 'lower', 'upper', 'trim', 'substr', 'replace', 'text']);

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
    if (!isCall(node)) return { evaluate: counted(compileLeaf(node)) };
    const args = node.args.map(compile);
    const constants = args.map((arg) => arg.constant);
    const evaluators = args.map((arg) => arg.evaluate);
    const evaluate = builderOf(node.name)(evaluators, constants);
    // Work on long texts is left to evaluation, where it is counted.
    if (constants.every((cell) => cell !== undefined && lengthOfText(cell) <= LONGEST_FOLDED_TEXT))
      return always(evaluate(0));
    return { evaluate: MAKE_TEXT.has(node.name) ? counted(evaluate) : evaluate };
  }
  return compile(tree).evaluate;
}

function always(constant: Cell): Compiled {
  const evaluate = (): Cell => constant;
  return { evaluate: lengthOfText(constant) > 0 ? counted(evaluate) : evaluate, constant };
}
