import { checkCount, checkList, checkString, isGiven } from '../arguments.js';
import { badInput, limitExceeded } from '../errors.js';
import { checkOperand } from '../filter/filter.js';
import { keyOfCell } from '../indexes/equality-key.js';
import type { KeyPart } from '../indexes/grouping.js';
import { type EngineLimits, checkKeyCount } from '../limits.js';
import { toCell } from '../values/cell.js';

/** Each write passes through every level, and each read follows every toggled path. */
const MOST_LEVELS = 16;
const MOST_TOGGLED = 2000;

export interface OutlineQuery {
  readonly by: readonly string[];
  /** The levels shown under the grand total. The one after the last of `by` is the rows. */
  readonly depth: number;
  readonly toggled: readonly (readonly KeyPart[])[];
}

export function checkOutlineQuery(
  input: { by: unknown; depth?: unknown; toggled?: unknown },
  limits: EngineLimits,
): OutlineQuery {
  const by = checkLevels(input.by, 'by', limits);
  const depth = isGiven(input.depth) ? Math.min(checkCount(input.depth, 'depth'), by.length + 1) : by.length;
  if (Array.isArray(input.toggled) && input.toggled.length > MOST_TOGGLED)
    throw limitExceeded(
      'toggled',
      `toggled has ${input.toggled.length} paths. Give at most ${MOST_TOGGLED}, and use depth to open or close a whole level.`,
    );
  const toggled = checkList(input.toggled ?? [], 'toggled', (path, name) => checkPath(path, name, by.length, limits));
  return { by, depth, toggled };
}

/** The columns of nested groups, the outermost first. */
export function checkLevels(value: unknown, name: string, limits: EngineLimits): string[] {
  if (Array.isArray(value) && value.length > MOST_LEVELS)
    throw limitExceeded('levels', `${name} has ${value.length} columns. Give at most ${MOST_LEVELS}.`);
  return checkKeyCount(checkList(value, name, checkString), name, limits);
}

function checkPath(path: unknown, name: string, levels: number, limits: EngineLimits): KeyPart[] {
  if (Array.isArray(path) && path.length > levels)
    throw badInput(`${name} has ${path.length} parts, but by has only ${levels}. Give the path of a group's line.`);
  return checkList(path, name, (part, partName) => keyOfCell(toCell(checkOperand(part, partName, limits))) ?? null);
}
