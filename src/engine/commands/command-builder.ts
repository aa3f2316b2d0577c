import { checkBoolean, checkId, checkList, checkObject, checkString, describe, isGiven } from '../arguments.js';
import { checkDefinitions, checkExpression } from '../definitions/check-definitions.js';
import { badInput, quote } from '../errors.js';
import { checkFilter, checkOperand } from '../filter/filter.js';
import { type EngineLimits, checkKeyCount } from '../limits.js';
import { checkSortKeys } from '../order/sort-key.js';
import { HEAVY_SLICE, type Steps, inSlices, runNow } from '../steps.js';
import { type Columns, checkColumns, isFlatRow } from '../values/json.js';
import { checkParts } from './check-parts.js';
import type { CellUpdate, Command, PutRows, RowWrite } from './command.js';

export const DEFAULT_NAME = 'default';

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
    return { type: 'transact', writes: [this.#write({ table, rowId, set, unset, compute, if: input.if }, '')] };
  }

  deleteRow(table: string, rowId: unknown): Command {
    return { type: 'transact', writes: [{ table, rowId: checkId(rowId, 'rowId'), action: 'delete' }] };
  }

  updateRows(table: string, where: unknown, update: unknown): Command {
    const input = checkObject(update, 'update', ['set', 'unset', 'compute']);
    if (!isUpdate(input)) throw badInput('updateRows has nothing to do. Give set, unset or compute.');
    return { type: 'updateRows', table, where: checkFilter(where, 'where', this.#limits), ...this.#update(input, '') };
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
    yield* inSlices(given.length, HEAVY_SLICE / 4, (from, to) => {
      for (let at = from; at < to; at++) {
        const name = `writes[${at}]`;
        const write = checkObject(given[at], name, WRITE_FIELDS);
        const deletes = checkBoolean(write.delete ?? false, `${name}.delete`);
        if (Number(isGiven(write.columns)) + Number(isUpdate(write)) + Number(deletes) !== 1)
          throw badInput(`${name} must have exactly one of columns, set/unset/compute, or delete: true.`);
        writes.push(this.#write(write, `${name}.`));
      }
    });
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
    const { set, unset, compute } = this.#update(input, prefix);
    return compute
      ? { table, rowId, action: 'update', set, unset, compute }
      : { table, rowId, action: 'update', set, unset };
  }

  #update(input: Record<string, unknown>, prefix: string): CellUpdate {
    const set = this.#columns(input.set ?? {}, `${prefix}set`);
    const unset = isGiven(input.unset) ? checkList(input.unset, `${prefix}unset`, checkString) : [];
    refuseShared(prefix, 'set', set, 'unset', unset);
    if (!isGiven(input.compute)) return { set, unset };

    const given = Object.entries(checkObject(input.compute, `${prefix}compute`));
    const compute = Object.fromEntries(
      checkKeyCount(given, `${prefix}compute`, this.#limits).map(([column, text]) => [
        column,
        checkExpression(text, `${prefix}compute[${quote(column)}]`),
      ]),
    );
    refuseShared(prefix, 'set', set, 'compute', Object.keys(compute));
    refuseShared(prefix, 'compute', compute, 'unset', unset);
    return { set, unset, compute };
  }

  #checkRows(rows: readonly unknown[], nameAt: (at: number) => string): Steps {
    return inSlices(rows.length, HEAVY_SLICE, (from, to) => {
      for (let at = from; at < to; at++) if (!isFlatRow(rows[at])) this.#columns(rows[at], nameAt(at));
    });
  }
}

function refuseShared(prefix: string, first: string, cells: object, second: string, names: readonly string[]): void {
  const inBoth = names.find((column) => Object.hasOwn(cells, column));
  if (inBoth !== undefined)
    throw badInput(`${prefix}${first} and ${prefix}${second} both name ${quote(inBoth)}. Keep it in one.`);
}

function isUpdate({ set, unset, compute }: Record<string, unknown>): boolean {
  return isGiven(set) || isGiven(unset) || isGiven(compute);
}

function requireList(value: unknown, name: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw badInput(`${name} must be a list, but it is ${describe(value)}.`);
}
