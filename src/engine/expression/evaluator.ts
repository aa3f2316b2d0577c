import type { Cell } from '../values/cell.js';

/** Gives a row's result, or null for no value. It never throws, and never gives -0, NaN or Infinity. */
export type Evaluator = (slot: number) => Cell;

/** Makes a call's evaluator. `constants` has the value of each argument that is the same for every row. */
export type Builder = (args: readonly Evaluator[], constants: readonly (Cell | undefined)[]) => Evaluator;

export interface FunctionDefinition {
  /** For messages, as in `round(number[, digits])`. */
  readonly usage: string;
  readonly fewest: number;
  readonly most: number;
  readonly build: Builder;
}

export function ofOne(usage: string, apply: (cell: Cell) => Cell): FunctionDefinition {
  return { usage, fewest: 1, most: 1, build: unary(apply) };
}

export function unary(apply: (cell: Cell) => Cell): Builder {
  return (args) => {
    const only = args[0]!;
    return (slot) => apply(only(slot));
  };
}

/** An argument that is left out is `undefined`. */
export function ternary(apply: (first: Cell, second: Cell, third: Cell | undefined) => Cell): Builder {
  return ([first, second, third]) =>
    (slot) =>
      apply(first!(slot), second!(slot), third?.(slot));
}

/** The caller writes the closure itself, so that V8 can inline the operation into it. */
export function binary(build: (left: Evaluator, right: Evaluator) => Evaluator): Builder {
  return (args) => build(args[0]!, args[1]!);
}

/** Adding 0 turns -0 into 0. */
export function finite(number: number): number | null {
  return Number.isFinite(number) ? number + 0 : null;
}
