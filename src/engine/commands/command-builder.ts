import { checkBoolean, checkId, checkList, checkObject, checkString, describe, isGiven } from '../arguments.js';
import { badInput, quote } from '../errors.js';
import { checkFilter, checkOperand } from '../filter/filter.js';
import type { EngineLimits } from '../limits.js';
import { checkSortKeys } from '../order/sort-key.js';
import { HEAVY_SLICE, type Steps, inSlices } from '../steps.js';
import { type Columns, checkColumns, isFlatRow } from '../values/json.js';
import type { Command, PutRows, RowWrite } from './command.js';

export const DEFAULT_NAME = 'default';

export interface ViewName {
  readonly table: string;
  readonly view: string;
}

const UPDATE_FIELDS = ['set', 'unset', 'if'];
const WRITE_FIELDS = ['table', 'rowId', 'columns', 'ifAbsent', 'delete', ...UPDATE_FIELDS];

/**
 * Checks callers' arguments and turns them into commands. Rows are not copied, so a caller that
 * applies the command later must own them until then.
 */
export class CommandBuilder {
  readonly #limits: EngineLimits;

  constructor(limits: EngineLimits) {
    this.#limits = limits;
  }

  addRow(table: string, rowId: unknown, columns: unknown): Command {
    return { type: 'putRows', table, rowIds: [checkId(rowId, 'rowId')], rows: [this.#columns(columns, 'columns')] };
  }

  addRows(table: string, input: unknown): Command {
    if (!Array.isArray(input)) throw badInput(`rows must be a list, but it is ${describe(input)}.`);
    const rowIds = new Array<string>(input.length);
    const rows = new Array<Columns>(input.length);
    for (let at = 0; at < input.length; at++) {
      const row = input[at] as { rowId?: unknown; columns?: unknown } | null | undefined;
      if (!isGiven(row)) throw badInput(`rows[${at}] must have a rowId and columns, but it is ${describe(row)}.`);
      rowIds[at] = typeof row.rowId === 'string' ? row.rowId : checkId(row.rowId, `rows[${at}].rowId`);
      rows[at] = isFlatRow(row.columns) ? row.columns : this.#columns(row.columns, `rows[${at}].columns`);
    }
    return { type: 'putRows', table, rowIds, rows };
  }

  /** For the rows of a file, which may be millions. */
  *importRows(command: Omit<PutRows, 'type'>): Steps<PutRows> {
    const { rows } = command;
    yield* inSlices(rows.length, HEAVY_SLICE, (from, to) => {
      for (let at = from; at < to; at++) if (!isFlatRow(rows[at])) this.#columns(rows[at], `row ${at + 1}`);
    });
    return { type: 'putRows', ...command };
  }

  updateRow(table: string, rowId: unknown, update: unknown): Command {
    const input = checkObject(update, 'update', UPDATE_FIELDS);
    if (!isGiven(input.set) && !isGiven(input.unset))
      throw badInput('updateRow has nothing to do. Give set, unset or both.');
    return { type: 'transact', writes: [this.#write({ ...input, table, rowId }, '')] };
  }

  deleteRow(table: string, rowId: unknown): Command {
    return { type: 'transact', writes: [{ table, rowId: checkId(rowId, 'rowId'), action: 'delete' }] };
  }

  transact(writes: unknown): Command {
    return {
      type: 'transact',
      writes: checkList(writes, 'writes', (item, name) => {
        const input = checkObject(item, name, WRITE_FIELDS);
        const deletes = checkBoolean(input.delete ?? false, `${name}.delete`);
        const actions = [isGiven(input.columns), isGiven(input.set) || isGiven(input.unset), deletes];
        if (actions.filter(Boolean).length !== 1) {
          throw badInput(`${name} must have exactly one of columns, set/unset, or delete: true.`);
        }
        return this.#write(input, `${name}.`);
      }),
    };
  }

  sortBy({ table, view }: ViewName, column: unknown, ascending: unknown): Command {
    const key = { column: checkString(column, 'column'), ascending: checkBoolean(ascending, 'ascending') };
    return this.setOrder({ table, view }, [key]);
  }

  setOrder({ table, view }: ViewName, keys: unknown): Command {
    return { type: 'setOrder', table, view, keys: checkSortKeys(keys, 'keys', this.#limits) };
  }

  filterWhere({ table, view }: ViewName, column: unknown, value: unknown): Command {
    if (value === undefined)
      throw badInput('value is left out. Give the value to match; null matches cells that hold null.');
    return {
      type: 'filterWhere',
      table,
      view,
      column: checkString(column, 'column'),
      value: checkOperand(value, 'value', this.#limits),
    };
  }

  setFilter({ table, view }: ViewName, id: unknown, where: unknown): Command {
    return {
      type: 'setFilter',
      table,
      view,
      id: checkId(id, 'id'),
      where: isGiven(where) ? checkFilter(where, 'where', this.#limits) : null,
    };
  }

  clearFilters({ table, view }: ViewName): Command {
    return { type: 'clearFilters', table, view };
  }

  dropView({ table, view }: ViewName): Command {
    return { type: 'dropView', table, view };
  }

  dropTable(table: string): Command {
    return { type: 'dropTable', table };
  }

  #columns(value: unknown, name: string): Columns {
    return checkColumns(value, name, this.#limits.maxValueDepth);
  }

  #write(input: Record<string, unknown>, prefix: string): RowWrite {
    const table = checkString(input.table ?? DEFAULT_NAME, `${prefix}table`);
    const write = this.#action(input, prefix, table, checkId(input.rowId, `${prefix}rowId`));
    if (isGiven(input.if)) write.if = checkFilter(input.if, `${prefix}if`, this.#limits);
    if (!checkBoolean(input.ifAbsent ?? false, `${prefix}ifAbsent`)) return write;
    if (write.action !== 'put' || write.if)
      throw badInput(`${prefix}ifAbsent goes only with columns, and not with if.`);
    return { ...write, ifAbsent: true };
  }

  #action(input: Record<string, unknown>, prefix: string, table: string, rowId: string): RowWrite {
    if (input.delete === true) return { table, rowId, action: 'delete' };
    if (isGiven(input.columns))
      return { table, rowId, action: 'put', columns: this.#columns(input.columns, `${prefix}columns`) };
    const set = this.#columns(input.set ?? {}, `${prefix}set`);
    const unset = checkList(input.unset ?? [], `${prefix}unset`, checkString);
    const inBoth = unset.find((column) => Object.hasOwn(set, column));
    if (inBoth !== undefined)
      throw badInput(`${prefix}set and ${prefix}unset both name ${quote(inBoth)}. Keep it in one.`);
    return { table, rowId, action: 'update', set, unset };
  }
}
