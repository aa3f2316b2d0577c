import { compareText } from '../values/text.js';
import type { Column } from './column.js';

/** What is worked out for a shape of so many rows is worth keeping. */
const FEWEST_ROWS_TO_REMEMBER = 16;

/**
 * The stored columns that some rows have. Reading a row visits these, however many the table has.
 * A wide row that gains or loses one column takes a step from its old shape, and copies no list.
 */
export class Shape {
  readonly id: number;
  /** The columns that this shape keeps alive: all of them, ascending by name, or the one of its step. */
  readonly ownColumns: readonly Column[];
  /** Whether a row may lack some of the columns. */
  readonly isLoose: boolean;
  readonly step: { readonly base: Shape; readonly adds: boolean } | undefined;
  /** Steps from a shape that lists its columns, and the length of that list. */
  readonly depth: number;
  readonly rootWidth: number;
  /** Rows of this shape, and shapes one step from it. */
  rows = 0;
  #columns: readonly Column[] | undefined;

  constructor(id: number, ownColumns: readonly Column[], isLoose: boolean, step?: Shape['step']) {
    this.id = id;
    this.ownColumns = ownColumns;
    this.isLoose = isLoose;
    this.step = step;
    this.depth = step ? step.base.depth + 1 : 0;
    this.rootWidth = step ? step.base.rootWidth : ownColumns.length;
    this.#columns = step ? undefined : ownColumns;
  }

  get isCommon(): boolean {
    return this.rows >= FEWEST_ROWS_TO_REMEMBER;
  }

  /** Ascending by name. */
  get columns(): readonly Column[] {
    if (this.#columns) return this.#columns;
    const columns = columnsAfterSteps(this);
    if (this.isCommon) this.#columns = columns;
    return columns;
  }

  /** The columns that the row has, ascending by name. */
  columnsAt(slot: number): readonly Column[] {
    return this.isLoose ? this.columns.filter((column) => column.cell(slot) !== undefined) : this.columns;
  }
}

function columnsAfterSteps(last: Shape): Column[] {
  const isHeld = new Map<Column, boolean>();
  let shape = last;
  for (; shape.step; shape = shape.step.base) {
    if (!isHeld.has(shape.ownColumns[0]!)) isHeld.set(shape.ownColumns[0]!, shape.step.adds);
  }
  const columns = shape.ownColumns.filter((column) => !isHeld.has(column));
  for (const [column, held] of isHeld) if (held) columns.push(column);
  return columns.sort((a, b) => compareText(a.name, b.name));
}
