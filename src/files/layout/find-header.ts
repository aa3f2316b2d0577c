import { quote } from '../../engine/errors.js';
import { type ReadJob, capitalised } from '../read-job.js';
import { hasWordsOfData } from './header-words.js';
import { type Sketch, isNameLike } from './sketch.js';

const MOST_ROWS_ABOVE = 40;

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

  if (!candidate.kinds.every((kind, at) => kind !== 'value' || namesColumn(candidate, at, below))) return false;
  // One word over text may as well name a single column, or the first of several whose names are blank.
  if (isTitleAbove && above.some(({ cells }) => cells[0]!.includes(' '))) return true;
  if (startsWiderRows && isSetApart && first.length < candidate.length && below.length > 0) return true;

  const typed = [...candidate.kinds.keys()].filter((at) => candidate.kinds[at] !== 'empty' && holdsValues(below, at));
  if (typed.length === 0) return false;
  // One word over one column of numbers may as well be a stray cell, under a header with a blank name.
  const reachesAsFar = first.kinds[candidate.kinds.length - 1] === 'label';
  if (startsWiderRows) return !(reachesAsFar && typed.length === 1 && first.kinds[typed[0]!] === 'label');
  // Export details such as "Date,2024-01-31" can be as wide as the table.
  return isSetApart && first.kinds.some((kind, at) => kind === 'value' && !isNameLike(first.forms[at]));
}

function most(records: readonly Sketch[], test: (record: Sketch) => boolean): boolean {
  return records.filter(test).length * 2 > records.length;
}

function holdsValues(records: readonly Sketch[], at: number): boolean {
  return records.some(({ kinds }) => kinds[at] === 'value') && records.every(({ kinds }) => kinds[at] !== 'label');
}

/** Years name columns, but not a column of years. The same goes for months, times and the like. */
function namesColumn({ forms }: Sketch, at: number, below: readonly Sketch[]): boolean {
  return isNameLike(forms[at]) && below.length > 0 && !most(below, (record) => record.forms[at] === forms[at]);
}

/** Whether a header is no different from the data under it, as in a file that has none. */
function looksLikeData(header: Sketch, below: readonly Sketch[]): boolean {
  const columns = [...header.kinds.keys()];
  const typed = columns.filter((at) => holdsValues(below, at));
  if (typed.some((at) => header.kinds[at] === 'label')) return false;
  if (typed.some((at) => header.kinds[at] === 'value' && !namesColumn(header, at, below))) return true;
  if (below.length === 0) return header.forms.some((form) => form === 'plain' || form === 'amount');
  // A name does not come again in its own column, unless the whole header does.
  const others = below.filter(({ cells }) => columns.some((at) => cells[at] !== header.cells[at]));
  if (hasWordsOfData(header, others)) return true;
  return columns.some(
    (at) => header.kinds[at] !== 'empty' && others.some(({ cells }) => cells[at] === header.cells[at]),
  );
}

/** Notes what is doubtful about taking the record at `at` for the header. */
export function noteHeader(records: readonly Sketch[], at: number, { options, notes, unit }: ReadJob): void {
  const taken = `${capitalised(unit)} ${records[at]!.line} was taken for the header`;
  if (looksLikeData(records[at]!, records.slice(at + 1)))
    notes.add(
      `${taken}, though it looks like data. If the file has no header, give ${options.spell('header', 'none')}.`,
    );
  if (at === 0) return;
  const title = records[0]!;
  notes.add(
    `${taken}, and the ${unit}s above it, from ${quote(title.cells.find((cell) => cell !== '') ?? '')}, were left out. If that is wrong, give ${options.spell('header', String(title.line))}.`,
  );
}
