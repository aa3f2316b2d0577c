import { checkBoolean, checkId, checkObject, checkString, describe, isGiven } from '../arguments.js';
import { checkDefinitions } from '../definitions/check-definitions.js';
import { badInput } from '../errors.js';
import { checkFilter, checkOperand } from '../filter/filter.js';
import type { EngineLimits } from '../limits.js';
import { checkSortKeys } from '../order/sort-key.js';
import { HEAVY_SLICE, type Steps, inSlices, runNow } from '../steps.js';
import { type Columns, checkColumns, isFlatRow } from '../values/json.js';
import { checkParts } from './check-parts.js';
import { checkUpdate, checkWrite } from './check-write.js';
import type { Command, PutRows, RowWrite } from './command.js';

export { DEFAULT_NAME } from './check-write.js';

export interface ViewName {
  readonly table: string;
  readonly view: string;
}

const UPDATE_FIELDS = ['set', 'unset', 'compute', 'if'];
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
    return runNow(this.addRowsInSteps(table, input));
  }

  *addRowsInSteps(table: string, input: unknown): Steps<Command> {
    const given = requireList(input, 'rows');
    const rowIds = new Array<string>(given.length);
    const rows = new Array<Columns>(given.length);
    yield* inSlices(given.length, HEAVY_SLICE, (from, to) => {
      for (let at = from; at < to; at++) {
        const row = given[at] as { rowId?: unknown; columns?: unknown } | null | undefined;
        if (!isGiven(row)) throw badInput(`rows[${at}] must have a rowId and columns, but it is ${describe(row)}.`);
        rowIds[at] = typeof row.rowId === 'string' ? row.rowId : checkId(row.rowId, `rows[${at}].rowId`);
        rows[at] = isFlatRow(row.columns) ? row.columns : this.#columns(row.columns, `rows[${at}].columns`);
      }
    });
    return { type: 'putRows', table, rowIds, rows };
  }

  *insertRowsInSteps(table: string, input: unknown): Steps<Command> {
    const rows = requireList(input, 'rows') as Columns[];
    yield* this.#checkRows(rows, (at) => `rows[${at}]`);
    return { type: 'putRows', table, rowIds: null, rows, reportsIds: true };
  }

  /** For the rows of a file, which may be millions. */
  *importRows(command: Omit<PutRows, 'type'>): Steps<PutRows> {
    yield* this.#checkRows(command.rows, (at) => `row ${at + 1}`);
    return { type: 'putRows', ...command };
  }

  updateRow(table: string, rowId: unknown, update: unknown): Command {
    const input = checkObject(update, 'update', UPDATE_FIELDS);
    if (!isUpdate(input)) throw badInput('updateRow has nothing to do. Give set, unset or compute.');
    const { set, unset, compute } = input;
    return {
      type: 'transact',
      writes: [checkWrite({ table, rowId, set, unset, compute, if: input.if }, '', this.#limits)],
    };
  }

  deleteRow(table: string, rowId: unknown): Command {
    return { type: 'transact', writes: [{ table, rowId: checkId(rowId, 'rowId'), action: 'delete' }] };
  }

  updateRows(table: string, where: unknown, update: unknown): Command {
    const input = checkObject(update, 'update', ['set', 'unset', 'compute']);
    if (!isUpdate(input)) throw badInput('updateRows has nothing to do. Give set, unset or compute.');
    return {
      type: 'updateRows',
      table,
      where: checkFilter(where, 'where', this.#limits),
      ...checkUpdate(input, '', this.#limits),
    };
  }

  deleteRows(table: string, where: unknown): Command {
    return { type: 'deleteRows', table, where: checkFilter(where, 'where', this.#limits) };
  }

  transact(writes: unknown): Command {
    return runNow(this.transactInSteps(writes));
  }

  *transactInSteps(input: unknown): Steps<Command> {
    const given = requireList(input, 'writes');
    const writes: RowWrite[] = [];
    for (let at = 0, work = 0; at < given.length; at++) {
      if (work >= HEAVY_SLICE) {
        work = 0;
        yield;
      }
      const name = `writes[${at}]`;
      const write = checkObject(given[at], name, WRITE_FIELDS);
      const deletes = checkBoolean(write.delete ?? false, `${name}.delete`);
      if (Number(isGiven(write.columns)) + Number(isUpdate(write)) + Number(deletes) !== 1)
        throw badInput(`${name} must have exactly one of columns, set/unset/compute, or delete: true.`);
      writes.push(checkWrite(write, `${name}.`, this.#limits));
      // Expressions and conditions take time by their length.
      work += 4 + (write.compute || write.if ? JSON.stringify([write.compute, write.if]).length / 8 : 0);
    }
    return { type: 'transact', writes };
  }

  define(tables: unknown): Command {
    return { type: 'define', definitions: checkDefinitions(tables, 'tables') };
  }

  /** For the parts of a snapshot that comes from outside. */
  *restore(parts: unknown): Steps<Command> {
    return { type: 'restore', parts: yield* checkParts(requireList(parts, 'parts'), this.#limits) };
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

  #checkRows(rows: readonly unknown[], nameAt: (at: number) => string): Steps {
    return inSlices(rows.length, HEAVY_SLICE, (from, to) => {
      for (let at = from; at < to; at++) if (!isFlatRow(rows[at])) this.#columns(rows[at], nameAt(at));
    });
  }
}

function isUpdate({ set, unset, compute }: Record<string, unknown>): boolean {
  return isGiven(set) || isGiven(unset) || isGiven(compute);
}

function requireList(value: unknown, name: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw badInput(`${name} must be a list, but it is ${describe(value)}.`);
}
