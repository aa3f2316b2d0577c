import { type RowcastError, badInput, quote } from '../../engine/errors.js';
import type { Json } from '../../engine/values/json.js';
import { type ReadJob, type Sighting, sighted } from '../read-job.js';
import type { CellType, DecimalMark } from '../read-options.js';
import type { ColumnSurvey } from './column-survey.js';

/** Makes a cell's value from its text. Undefined leaves the cell missing. */
export type Converter = (text: string, line: number) => Json | undefined;

export interface Conversion {
  readonly convert: Converter;
  /** If given, a plain numeral with this mark or none is that number, and need not be converted. */
  readonly decimal?: DecimalMark;
  /** Whether `convert` is only the dialect's `asText`. */
  readonly keepsText?: boolean;
}

/** One column whose type is being chosen. */
export interface ColumnChoice {
  readonly name: string;
  readonly survey: ColumnSurvey;
  /** The type that the user gave. */
  readonly given: CellType | undefined;
  readonly job: ReadJob;
}

export function typeOption({ name, job }: Pick<ColumnChoice, 'name' | 'job'>, type: CellType): string {
  return job.options.spell('type', `${name}=${type}`);
}

/** The column's cells are not all of its likely type: an error if the user gave that type, and else a note. */
export function staysText(column: ColumnChoice, reason: string, fix: string): undefined {
  if (column.given) throw badInput(`Column ${quote(column.name)} cannot be read as ${column.given}: ${reason}. ${fix}`);
  column.job.notes.add(`Column ${quote(column.name)} stays text, and sorts as text: ${reason}. ${fix}`);
  return undefined;
}

export function wrongCell(column: ColumnChoice, cell: Sighting, fault: string, otherFix?: string): RowcastError {
  return badInput(
    `In column ${quote(column.name)}, ${sighted(cell)} ${fault}. Fix that cell, or give ${typeOption(column, 'text')}${otherFix ? `, or ${otherFix}` : ''}.`,
  );
}

export function notePlaceholder(name: string, cell: Sighting, job: ReadJob): void {
  job.notes.add(
    `In column ${quote(name)}, placeholders like ${sighted(cell)} were read as null. To keep them, give ${typeOption({ name, job }, 'text')}.`,
  );
}

/** Rewrites cells. Unless the user asked for that, a note shows the first that changes. */
export function withFirstChangeNoted(column: ColumnChoice, what: string, rewrite: (text: string) => string): Converter {
  const { name, job } = column;
  let isNoted = column.given !== undefined;
  return (text, line) => {
    const written = rewrite(text);
    if (written === text) return text;
    if (!isNoted) {
      job.notes.add(
        `Column ${quote(name)} was read as ${what}: ${sighted({ text, line, unit: job.unit })} became ${written}. To keep it as it is, give ${typeOption(column, 'text')}.`,
      );
    }
    isNoted = true;
    return written;
  };
}
