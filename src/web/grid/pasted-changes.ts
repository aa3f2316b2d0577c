import type { Json, Row } from '../../client/index.js';
import { RequestError, messageOf } from '../api/request-error.js';
import { type CellEdit, randomId } from '../api/row-writes.js';
import { cellOf, parseCell } from '../values/cell-text.js';
import type { TableColumn } from '../values/columns.js';

/**
 * Lays texts over the rows and columns, repeating them if there are fewer. A row that is undefined is a new one.
 * Computed columns are passed over. One text that does not fit its column refuses them all.
 */
export function pastedChanges(
  texts: readonly (readonly string[])[],
  rows: readonly (Row | undefined)[],
  columns: readonly TableColumn[],
): { edits: CellEdit[]; added: Row[] } {
  const edits: CellEdit[] = [];
  const added: Row[] = [];
  const width = texts.reduce((most, line) => Math.max(most, line.length), 0);
  for (const [y, row] of rows.entries()) {
    const cells = columns.flatMap((column, x) => {
      const text = texts[y % texts.length]![x % width];
      return column.isComputed || text === undefined ? [] : [[column.name, parse(text, column, row)] as const];
    });
    if (row) {
      const changes = cells.map(([column, after]) => ({
        rowId: row.rowId,
        column,
        before: cellOf(row, column),
        after,
      }));
      // A null is copied as an empty text, so pasting that back changes nothing.
      edits.push(
        ...changes.filter(({ before, after }) => JSON.stringify(before ?? null) !== JSON.stringify(after ?? null)),
      );
    } else {
      const filled = cells.filter((cell): cell is [string, Json] => cell[1] !== undefined);
      if (filled.length > 0) added.push({ rowId: randomId(), columns: Object.fromEntries(filled) });
    }
  }
  return { edits, added };
}

function parse(text: string, { name, type }: TableColumn, row: Row | undefined): Json | undefined {
  // The text "12" is copied just like the number, so pasting it back must not change its type.
  const present = row && cellOf(row, name);
  if (typeof present === 'string' && text !== '' && text === present) return present;
  try {
    return parseCell(text, type);
  } catch (error) {
    const message = `“${text.slice(0, 40)}” does not fit “${name}”. ${messageOf(error)}`;
    throw new RequestError('BAD_USER_INPUT', message, { rowId: row?.rowId, columns: [name] });
  }
}
