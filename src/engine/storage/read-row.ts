import { cellText, fromCell } from '../values/cell.js';
import type { Columns } from '../values/json.js';
import { lineOfCells } from '../values/row.js';
import type { Column } from './column.js';
import type { Shape } from './shapes.js';

const FEWEST_ROWS_FOR_TEMPLATE = 16;

export function readColumns(shape: Shape, slot: number): Columns {
  // Both ways give the object its own keys first, so that `__proto__` is a key like any other.
  if (!shape.template) {
    const values = Object.fromEntries(
      columnsAt(shape, slot).map((column) => [column.name, fromCell(column.cell(slot)!)]),
    );
    if (!shape.isLoose && shape.rows >= FEWEST_ROWS_FOR_TEMPLATE) {
      shape.template = Object.fromEntries(shape.columns.map(({ name }) => [name, null]));
    }
    return values;
  }
  const values = { ...shape.template };
  for (const column of shape.columns) values[column.name] = fromCell(column.cell(slot)!);
  return values;
}

export function readLine(shape: Shape, slot: number): string {
  return lineOfCells(columnsAt(shape, slot), (column) => cellText(column.cell(slot)!));
}

/** The columns that the row has, ascending by name. */
export function columnsAt({ columns, isLoose }: Shape, slot: number): readonly Column[] {
  return isLoose ? columns.filter((column) => column.cell(slot) !== undefined) : columns;
}
