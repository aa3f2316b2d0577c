import { type Builder, type Evaluator, type FunctionDefinition, unary } from '../evaluator.js';
import { equals, not } from './comparison.js';

export const LOGIC_OPERATORS: Record<string, Builder> = {
  and: decidedBy(false),
  or: decidedBy(true),
  not: unary(not),
  'is null': unary((cell) => cell === null),
  case: buildCase,
  'case of': buildCaseOf,
};

export const LOGIC_FUNCTIONS: Record<string, FunctionDefinition> = {
  coalesce: { usage: 'coalesce(value, …)', fewest: 1, most: Infinity, build: buildCoalesce },
};

/** Three-valued: one `decisive` operand settles it, and short of that, one that is no boolean makes it null. */
function decidedBy(decisive: boolean): Builder {
  return (args) => (slot) => {
    let result: boolean | null = !decisive;
    for (const arg of args) {
      const cell = arg(slot);
      if (cell === decisive) return decisive;
      if (typeof cell !== 'boolean') result = null;
    }
    return result;
  };
}

function buildCase(args: readonly Evaluator[]): Evaluator {
  const last = args.length - 1;
  return (slot) => {
    for (let at = 0; at < last; at += 2) if (args[at]!(slot) === true) return args[at + 1]!(slot);
    return args[last]!(slot);
  };
}

function buildCaseOf(args: readonly Evaluator[]): Evaluator {
  const last = args.length - 1;
  return (slot) => {
    const subject = args[0]!(slot);
    for (let at = 1; at < last; at += 2) if (equals(subject, args[at]!(slot))) return args[at + 1]!(slot);
    return args[last]!(slot);
  };
}

function buildCoalesce(args: readonly Evaluator[]): Evaluator {
  return (slot) => {
    for (const arg of args) {
      const cell = arg(slot);
      if (cell !== null) return cell;
    }
    return null;
  };
}
