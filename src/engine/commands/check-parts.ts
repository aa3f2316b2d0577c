import {
  checkChoice,
  checkCount,
  checkId,
  checkList,
  checkNumber,
  checkObject,
  checkString,
  isGiven,
} from '../arguments.js';
import { checkDefinitions } from '../definitions/check-definitions.js';
import { changeDefinition } from '../definitions/definition.js';
import { badInput, quote } from '../errors.js';
import { checkFilter } from '../filter/filter.js';
import type { EngineLimits } from '../limits.js';
import { checkStoredSortKeys } from '../order/sort-key.js';
import { HEAVY_SLICE, type Steps } from '../steps.js';
import { type Row, checkColumns } from '../values/json.js';
import type { SnapshotPart, TablePart } from './snapshot-part.js';

/** Checks the parts of a snapshot that comes from outside. Their rows are not copied. */
export function* checkParts(given: readonly unknown[], limits: EngineLimits): Steps<SnapshotPart[]> {
  const parts: SnapshotPart[] = [];
  const rowCounts = new Map<string, number>();
  let sincePause = 0;
  for (const [at, value] of given.entries()) {
    const name = `parts[${at}]`;
    const input = checkObject(value, name);
    const type = checkChoice(input.type, `${name}.type`, ['table', 'view', 'rows']);
    const table = checkString(input.table, `${name}.table`);
    if (rowCounts.has(table) === (type === 'table'))
      throw badInput(`Table ${quote(table)} must have one part of the type "table", before its other parts.`);
    const rows: Row[] = [];
    for (const [position, item] of (type === 'rows'
      ? checkList(input.rows, `${name}.rows`, (row) => row)
      : []
    ).entries()) {
      const rowName = `${name}.rows[${position}]`;
      const { rowId, columns } = checkObject(item, rowName);
      rows.push({
        rowId: checkId(rowId, `${rowName}.rowId`),
        columns: checkColumns(columns, `${rowName}.columns`, limits.maxValueDepth),
      });
      if (++sincePause % HEAVY_SLICE === 0) yield;
    }
    rowCounts.set(table, (rowCounts.get(table) ?? 0) + rows.length);
    if (type === 'rows') parts.push({ type, table, rows });
    else parts.push(type === 'table' ? checkHeader(input, name, table) : checkView(input, name, table, limits));
    if (type !== 'rows') yield;
  }
  for (const part of parts) {
    if (part.type === 'table' && part.rowCount !== rowCounts.get(part.table))
      throw badInput(
        `Table ${quote(part.table)} should have ${part.rowCount} rows, but has ${rowCounts.get(part.table)}.`,
      );
  }
  return parts;
}

/** It leaves out `following`, so a followed table comes back as an ordinary one. */
function checkHeader(input: Record<string, unknown>, name: string, table: string): TablePart {
  const part: TablePart = {
    type: 'table',
    table,
    rowCount: checkCount(input.rowCount, `${name}.rowCount`),
    lastGeneratedId: checkCount(input.lastGeneratedId, `${name}.lastGeneratedId`),
    columnOrder: checkList(input.columnOrder ?? [], `${name}.columnOrder`, checkString),
    highest: checkList(input.highest ?? [], `${name}.highest`, (pair, pairName) => {
      const [column, number] = checkList(pair, pairName, (item) => item);
      return [checkString(column, `${pairName}[0]`), checkNumber(number, `${pairName}[1]`)];
    }),
    ...(input.isBlank === true && { isBlank: true }),
  };
  // Ids are made by adding 1, which must go on giving new numbers.
  if (part.lastGeneratedId > 2 ** 52) throw badInput(`${name}.lastGeneratedId is too large. Give at most ${2 ** 52}.`);
  if (!isGiven(input.definition)) return part;
  const [change] = checkDefinitions(
    [{ ...checkObject(input.definition, `${name}.definition`), table }],
    `${name}.definition`,
  );
  return { ...part, definition: changeDefinition(undefined, change!) };
}

function checkView(input: Record<string, unknown>, name: string, table: string, limits: EngineLimits): SnapshotPart {
  return {
    type: 'view',
    table,
    view: checkString(input.view, `${name}.view`),
    filters: checkList(input.filters, `${name}.filters`, (item, itemName) => {
      const { filterId, where } = checkObject(item, itemName);
      return {
        filterId: checkId(filterId, `${itemName}.filterId`),
        where: checkFilter(where, `${itemName}.where`, limits),
      };
    }),
    order: checkStoredSortKeys(input.order, `${name}.order`, limits),
  };
}
