import { badInput, quote } from '../engine/errors.js';
import type { Steps } from '../engine/steps.js';
import { StringTable } from '../engine/storage/string-table.js';
import { valueIn } from '../engine/values/row.js';
import { textOf } from '../engine/values/text.js';
import { Pace } from './pace.js';
import type { ParsedRows, ReadJob } from './read-job.js';

const BYTES_PER_ID = 64;

/** The text of each row's cell in `column`. Two rows with one id would make one overwrite the other. */
export function* rowIdsOf({ rows, lines }: ParsedRows, column: string, { options, charge }: ReadJob): Steps<string[]> {
  const mend = `or leave out ${options.spell('id', column)} to number the rows`;
  charge(rows.length * BYTES_PER_ID);
  // Unlike a Set, it is sized once, so it never stops to rehash. An id's code is its row's position.
  const seen = new StringTable();
  seen.reserve(rows.length);
  const ids: string[] = [];
  const pace = new Pace();
  for (const [at, row] of rows.entries()) {
    const value = valueIn(row, column) ?? '';
    if (value === '')
      throw badInput(`Line ${lines[at]} has no value in the id column ${quote(column)}. Fill it in, ${mend}.`);
    const id = textOf(value);
    const first = seen.intern(id);
    if (first !== at) {
      const rowNumbers = lines[at] === lines[first] ? ` (rows ${first + 1} and ${at + 1})` : '';
      throw badInput(
        `Line ${lines[at]} repeats the id ${quote(id)} of line ${lines[first]}${rowNumbers}. Make the ids distinct, ${mend}.`,
      );
    }
    ids.push(id);
    if (pace.isDue()) yield;
  }
  return ids;
}
