import { badInput, quote } from '../engine/errors.js';
import type { Steps } from '../engine/steps.js';
import { StringTable } from '../engine/storage/string-table.js';
import { valueIn } from '../engine/values/row.js';
import { textOf } from '../engine/values/text.js';
import { Pace } from './pace.js';
import { type ParsedRows, type ReadJob, capitalised, lineOfRow } from './read-job.js';

const BYTES_PER_ID = 64;

/** The text of each row's cell in `column`. Two rows with one id would make one overwrite the other. */
export function* rowIdsOf(parsed: ParsedRows, column: string, { options, charge, unit }: ReadJob): Steps<string[]> {
  const { rows } = parsed;
  const placeOf = (at: number): string => `${unit} ${lineOfRow(parsed, at)}`;
  const fix = `or leave out ${options.spell('id', column)} to number the rows`;
  charge(rows.length * BYTES_PER_ID);
  // Unlike a Set, it is sized once, so it never stops to rehash. An id's code is its row's position.
  const seen = new StringTable();
  seen.reserve(rows.length);
  const ids: string[] = [];
  const pace = new Pace();
  for (const [at, row] of rows.entries()) {
    const value = valueIn(row, column) ?? '';
    if (value === '')
      throw badInput(`${capitalised(placeOf(at))} has no value in the id column ${quote(column)}. Fill it in, ${fix}.`);
    const id = textOf(value);
    const first = seen.intern(id);
    if (first !== at) {
      const rowNumbers = placeOf(at) === placeOf(first) ? ` (rows ${first + 1} and ${at + 1})` : '';
      throw badInput(
        `${capitalised(placeOf(at))} repeats the id ${quote(id)} of ${placeOf(first)}${rowNumbers}. Make the ids distinct, ${fix}.`,
      );
    }
    ids.push(id);
    if (pace.isDue()) yield;
  }
  return ids;
}

/** Where a row is in its file. A line that holds several rows is not enough. */
export function placeOfRow(parsed: ParsedRows, at: number, { unit }: ReadJob): string {
  const line = lineOfRow(parsed, at);
  const isShared = parsed.lines?.[at - 1] === line || parsed.lines?.[at + 1] === line;
  return isShared ? `row ${at + 1}, on line ${line}` : `${unit} ${line}`;
}
