import { checkBoolean, checkId, checkList, checkObject, checkString, isGiven } from '../arguments.js';
import { checkExpression } from '../definitions/check-definitions.js';
import { badInput, quote } from '../errors.js';
import { checkFilter } from '../filter/filter.js';
import { type EngineLimits, checkKeyCount } from '../limits.js';
import { checkColumns } from '../values/json.js';
import type { CellUpdate, RowWrite } from './command.js';

export const DEFAULT_NAME = 'default';

/** `prefix` begins the name of each field, in messages. */
export function checkWrite(input: Record<string, unknown>, prefix: string, limits: EngineLimits): RowWrite {
  const write = checkAction(input, prefix, limits);
  if (isGiven(input.if)) write.if = checkFilter(input.if, `${prefix}if`, limits);
  if (!checkBoolean(input.ifAbsent ?? false, `${prefix}ifAbsent`)) return write;
  if (write.action !== 'put' || write.if) throw badInput(`${prefix}ifAbsent goes only with columns, and not with if.`);
  return { ...write, ifAbsent: true };
}

function checkAction(input: Record<string, unknown>, prefix: string, limits: EngineLimits): RowWrite {
  const table = checkString(input.table ?? DEFAULT_NAME, `${prefix}table`);
  const rowId = checkId(input.rowId, `${prefix}rowId`);
  if (input.delete === true) return { table, rowId, action: 'delete' };
  if (isGiven(input.columns))
    return {
      table,
      rowId,
      action: 'put',
      columns: checkColumns(input.columns, `${prefix}columns`, limits.maxValueDepth),
    };
  const { set, unset, compute } = checkUpdate(input, prefix, limits);
  return compute
    ? { table, rowId, action: 'update', set, unset, compute }
    : { table, rowId, action: 'update', set, unset };
}

export function checkUpdate(input: Record<string, unknown>, prefix: string, limits: EngineLimits): CellUpdate {
  const set = checkColumns(input.set ?? {}, `${prefix}set`, limits.maxValueDepth);
  const unset = isGiven(input.unset) ? checkList(input.unset, `${prefix}unset`, checkString) : [];
  refuseShared(prefix, 'set', set, 'unset', unset);
  if (!isGiven(input.compute)) return { set, unset };

  const given = Object.entries(checkObject(input.compute, `${prefix}compute`));
  const compute = Object.fromEntries(
    checkKeyCount(given, `${prefix}compute`, limits).map(([column, text]) => [
      column,
      checkExpression(text, `${prefix}compute[${quote(column)}]`),
    ]),
  );
  refuseShared(prefix, 'set', set, 'compute', Object.keys(compute));
  refuseShared(prefix, 'compute', compute, 'unset', unset);
  return { set, unset, compute };
}

function refuseShared(prefix: string, first: string, cells: object, second: string, names: readonly string[]): void {
  const inBoth = names.find((column) => Object.hasOwn(cells, column));
  if (inBoth !== undefined)
    throw badInput(`${prefix}${first} and ${prefix}${second} both name ${quote(inBoth)}. Keep it in one.`);
}
