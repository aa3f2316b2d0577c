import { compileExpression } from '../../src/engine/expression/compile.js';
import { parseExpression } from '../../src/engine/expression/parse.js';
import { mapLeaves } from '../../src/engine/expression/tree.js';
import { fromCell, toCell } from '../../src/engine/values/cell.js';
import { valueIn } from '../../src/engine/values/row.js';

export const parse = (text) => parseExpression(text, 'expression');

/** The result for each row, with paths read from the row's cells, and every other leaf null. */
export function evaluateAll(text, rows, claims = {}) {
  const tree = mapLeaves(parse(text), (leaf) => {
    if (leaf.kind === 'claim') return { kind: 'value', value: valueIn(claims, leaf.name) ?? null };
    if (leaf.kind !== 'path') return { kind: 'value', value: null };
    if (leaf.steps.length === 0) return leaf;
    return { kind: 'call', name: 'get', args: [leaf, ...leaf.steps.map((value) => ({ kind: 'value', value }))] };
  });
  const evaluator = compileExpression(
    tree,
    ({ name }) =>
      (slot) =>
        toCell(valueIn(rows[slot], name) ?? null),
  );
  return rows.map((_, slot) => fromCell(evaluator(slot)));
}

export const evaluate = (text, row = {}, claims = {}) => evaluateAll(text, [row], claims)[0];

export function refusalOf(text) {
  try {
    parse(text);
    return undefined;
  } catch (error) {
    return error;
  }
}
