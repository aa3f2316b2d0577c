import { checkBoolean, checkChoice, checkList, checkNumber, checkObject, checkString, isGiven } from '../arguments.js';
import { badInput } from '../errors.js';
import { RANGE_HOLDS } from '../filter/cell-test.js';
import { RANGE_TESTS } from '../filter/filter.js';
import { type EngineLimits, checkKeyCount } from '../limits.js';

const TOTAL_KINDS = ['COUNT', 'SUM', 'AVERAGE', 'MIN', 'MAX'] as const;
const THRESHOLDS = ['eq', ...RANGE_TESTS] as const;

export type TotalKind = (typeof TOTAL_KINDS)[number];

/** One figure of a group: its number of rows, or with `column` one of that column's totals. */
export interface GroupFigure {
  /** `COUNT` by default. Any other needs `column`. */
  total?: TotalKind;
  column?: string;
}

export interface GroupSortKey extends GroupFigure {
  /** True by default. */
  ascending?: boolean;
}

/** Keeps the groups whose figure passes every threshold given. A null figure passes none. */
export interface GroupCondition extends GroupFigure {
  eq?: number;
  lt?: number;
  lte?: number;
  gt?: number;
  gte?: number;
}

export interface GroupQuery {
  readonly by: readonly string[];
  readonly orderBy: readonly GroupSortKey[];
  readonly having: readonly GroupCondition[];
}

export function checkGroupQuery(
  input: { by: unknown; orderBy?: unknown; having?: unknown },
  limits: EngineLimits,
): GroupQuery {
  return {
    by: checkKeyCount(checkList(input.by, 'by', checkString), 'by', limits),
    orderBy: checkKeyCount(checkGroupOrder(input.orderBy ?? [], 'orderBy'), 'orderBy', limits),
    having: checkKeyCount(checkGroupConditions(input.having ?? [], 'having'), 'having', limits),
  };
}

function checkGroupOrder(value: unknown, name: string): GroupSortKey[] {
  return checkList(value, name, (item, itemName) => {
    const key = checkObject(item, itemName, ['total', 'column', 'ascending']);
    return { ...checkFigure(key, itemName), ascending: checkBoolean(key.ascending ?? true, `${itemName}.ascending`) };
  });
}

function checkGroupConditions(value: unknown, name: string): GroupCondition[] {
  return checkList(value, name, (item, itemName) => {
    const input = checkObject(item, itemName, ['total', 'column', ...THRESHOLDS]);
    const given = THRESHOLDS.filter((test) => isGiven(input[test]));
    if (given.length === 0) throw badInput(`${itemName} has no threshold. Add one of ${THRESHOLDS.join(', ')}.`);
    const condition: GroupCondition = checkFigure(input, itemName);
    for (const test of given) condition[test] = checkNumber(input[test], `${itemName}.${test}`);
    return condition;
  });
}

export function meetsCondition(condition: GroupCondition, figure: number | null): boolean {
  if (figure === null || (condition.eq !== undefined && figure !== condition.eq)) return false;
  return RANGE_TESTS.every((test) => condition[test] === undefined || RANGE_HOLDS[test](figure - condition[test]));
}

function checkFigure(input: Record<string, unknown>, name: string): GroupFigure {
  const total = checkChoice(input.total ?? 'COUNT', `${name}.total`, TOTAL_KINDS);
  if (isGiven(input.column)) return { total, column: checkString(input.column, `${name}.column`) };
  if (total !== 'COUNT') throw badInput(`${name}.total is ${total}, so it needs ${name}.column. Name the column.`);
  return { total };
}
