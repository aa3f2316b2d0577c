import { isNullWord, looksTyped } from '../types/plain-values.js';
import type { CsvRecord } from './records.js';

const MOST_ROWS_ABOVE = 40;
/** The first columns tell enough, however wide the file is. */
export const SAMPLED_COLUMNS = 64;

/** A record, reduced to what tells a header from a title and from data. */
export interface Sketch extends Omit<CsvRecord, 'cells'> {
  readonly cells: readonly string[];
  readonly kinds: readonly ('empty' | 'label' | 'value')[];
  readonly length: number;
  /** How many of its cells are not empty. */
  readonly filled: number;
}

export function sketchOf({ cells: allCells, line, lastLine }: CsvRecord): Sketch {
  const cells = allCells.slice(0, SAMPLED_COLUMNS);
  const kinds = cells.map((cell) => (cell === '' ? 'empty' : looksTyped(cell) || isNullWord(cell) ? 'value' : 'label'));
  const filled = kinds.filter((kind) => kind !== 'empty').length;
  return { cells, kinds, length: allCells.length, filled, line, lastLine };
}

/** The position of the record that names the columns. It is the first, unless a later one clearly is. */
export function findHeader(records: readonly Sketch[]): number {
  for (let at = 1; at < Math.min(records.length, MOST_ROWS_ABOVE + 1); at++) {
    if (isHeader(records.slice(0, at), records[at]!, records.slice(at + 1))) return at;
  }
  return 0;
}

function isHeader(above: readonly Sketch[], candidate: Sketch, below: readonly Sketch[]): boolean {
  const first = above[0]!;
  const filledAbove = Math.max(...above.map(({ filled }) => filled));
  const isSetApart = candidate.line > above.at(-1)!.lastLine + 1;
  if (candidate.filled < 2) {
    const isLoneLabel = ({ filled, kinds }: Sketch): boolean => filled === 1 && kinds[0] === 'label';
    const isOneColumn = below.every(({ filled }) => filled === 1) && holdsValues(below, 0);
    return isSetApart && isOneColumn && [...above, candidate].every(isLoneLabel);
  }
  const startsWiderRows =
    candidate.filled > filledAbove &&
    (below.length === 0 ? isSetApart : most(below, ({ length }) => length > filledAbove));
  const isTitleAbove = filledAbove === 1 && startsWiderRows;
  if (isTitleAbove && isSetApart && candidate.kinds[0] !== 'value') return true;

  if (!candidate.kinds.every((kind, at) => kind !== 'value' || namesYear(candidate, at, below))) return false;
  // One word over text may as well name a single column, or the first of several whose names are blank.
  if (isTitleAbove && above.some(({ cells }) => cells[0]!.includes(' '))) return true;
  if (startsWiderRows && isSetApart && first.length < candidate.length && below.length > 0) return true;

  const typed = [...candidate.kinds.keys()].filter((at) => candidate.kinds[at] !== 'empty' && holdsValues(below, at));
  if (typed.length === 0) return false;
  // One word over one column of numbers may as well be a stray cell, under a header with a blank name.
  const reachesAsFar = first.kinds[candidate.kinds.length - 1] === 'label';
  if (startsWiderRows) return !(reachesAsFar && typed.length === 1 && first.kinds[typed[0]!] === 'label');
  // Export details such as "Date,2024-01-31" can be as wide as the table.
  return isSetApart && first.kinds.some((kind, at) => kind === 'value' && !isYear(first.cells[at]));
}

function most(records: readonly Sketch[], test: (record: Sketch) => boolean): boolean {
  return records.filter(test).length * 2 > records.length;
}

function holdsValues(records: readonly Sketch[], at: number): boolean {
  return records.some(({ kinds }) => kinds[at] === 'value') && records.every(({ kinds }) => kinds[at] !== 'label');
}

function isYear(cell: string = ''): boolean {
  return /^(19|20)\d\d$/.test(cell);
}

/** Years name columns, but not a column of years. */
function namesYear({ cells }: Sketch, at: number, below: readonly Sketch[]): boolean {
  return isYear(cells[at]) && below.length > 0 && !most(below, (record) => isYear(record.cells[at]));
}

/** Whether a header is no different from the data under it, as in a file that has none. */
export function looksLikeData(header: Sketch, below: readonly Sketch[]): boolean {
  const typed = [...header.kinds.keys()].filter((at) => holdsValues(below, at));
  return (
    typed.every((at) => header.kinds[at] !== 'label') &&
    typed.some((at) => header.kinds[at] === 'value' && !namesYear(header, at, below))
  );
}
