import { type RowcastError, badInput, quote } from '../../engine/errors.js';
import type { Json } from '../../engine/values/json.js';
import { type ReadJob, type Sighting, sighted } from '../read-job.js';
import type { CellType } from '../read-options.js';
import type { ColumnSurvey } from './column-survey.js';

/** Makes a cell's value from its text. Undefined leaves the cell missing. */
export type Converter = (text: string, line: number) => Json | undefined;

/** One column whose type is being chosen. */
export interface ColumnChoice {
  readonly name: string;
  readonly survey: ColumnSurvey;
  /** The type that the user gave. */
  readonly given: CellType | undefined;
  readonly job: ReadJob;
}

export function typeOption({ name, job }: ColumnChoice, type: CellType): string {
  return job.options.spell('type', `${name}=${type}`);
}

/** The column's cells are not all of its likely type: an error if the user gave that type, and else a note. */
export function staysText(column: ColumnChoice, reason: string, mend: string): undefined {
  if (column.given)
    throw badInput(`Column ${quote(column.name)} cannot be read as ${column.given}: ${reason}. ${mend}`);
  column.job.notes.add(`Column ${quote(column.name)} stays text, and sorts as text: ${reason}. ${mend}`);
  return undefined;
}

export function wrongCell(column: ColumnChoice, cell: Sighting, fault: string): RowcastError {
  return badInput(
    `In column ${quote(column.name)}, ${sighted(cell)} ${fault}. Mend that cell, or give ${typeOption(column, 'text')}.`,
  );
}
