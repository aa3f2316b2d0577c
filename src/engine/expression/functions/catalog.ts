import type { Builder, FunctionDefinition } from '../evaluator.js';
import { ARITHMETIC_OPERATORS } from './arithmetic.js';
import { COMPARISON_FUNCTIONS, COMPARISON_OPERATORS } from './comparison.js';
import { buildGet } from './json.js';
import { LOGIC_FUNCTIONS, LOGIC_OPERATORS } from './logic.js';
import { buildIn } from './membership.js';
import { NUMBER_FUNCTIONS } from './numbers.js';
import { TEXT_FUNCTIONS, buildJoin } from './texts.js';
import { TIME_FUNCTIONS } from './times.js';

/** What users call by name. */
export const FUNCTIONS: ReadonlyMap<string, FunctionDefinition> = new Map(
  Object.entries({
    ...NUMBER_FUNCTIONS,
    ...TEXT_FUNCTIONS,
    ...COMPARISON_FUNCTIONS,
    ...LOGIC_FUNCTIONS,
    ...TIME_FUNCTIONS,
  }),
);

/** What has a syntax of its own. */
const OPERATORS: ReadonlyMap<string, Builder> = new Map(
  Object.entries({
    ...ARITHMETIC_OPERATORS,
    ...COMPARISON_OPERATORS,
    ...LOGIC_OPERATORS,
    '||': buildJoin,
    in: buildIn,
    get: buildGet,
  }),
);

export function builderOf(name: string): Builder {
  const builder = OPERATORS.get(name) ?? FUNCTIONS.get(name)?.build;
  if (!builder) throw new Error(`An expression's tree calls "${name}", which does not exist.`);
  return builder;
}
