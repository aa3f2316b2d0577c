import { badInput, quote } from '../../engine/errors.js';
import type { Steps } from '../../engine/steps.js';
import type { Columns, Json } from '../../engine/values/json.js';
import { Pace } from '../pace.js';
import { type ParsedRows, type ReadJob, capitalised } from '../read-job.js';
import { BYTES_PER_COLUMN, bytesOfRow } from '../row-bytes.js';
import { placeOfRow } from '../row-ids.js';
import { setCell } from '../set-cell.js';

/** Anything deeper stays one cell. */
const MOST_LEVELS = 16;

export function isObject(value: Json | undefined): value is Columns {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Makes `req.ms` of `{"req": {"ms": 1}}`, in place. Lists and empty objects stay as they are. */
export function* flattenRows(parsed: ParsedRows, job: ReadJob): Steps<ParsedRows> {
  const { rows } = parsed;
  // The names that each of the file's own columns gives, so that they can take its place.
  const namesByColumn = new Map(parsed.names.map((name) => [name, new Set<string>()]));
  const pace = new Pace();
  for (const [at, row] of rows.entries()) {
    const flat: Columns = {};
    let count = 0;
    const add = (name: string, value: Json, names: Set<string>, level: number): void => {
      const fields = isObject(value) && level < MOST_LEVELS ? Object.entries(value) : [];
      for (const [key, field] of fields) add(`${name}.${key}`, field, names, level + 1);
      if (fields.length > 0) return;
      if (Object.hasOwn(flat, name)) {
        throw badInput(
          `${capitalised(placeOfRow(parsed, at, job))} has two fields that would both become ${quote(name)}. Rename one, or leave out ${job.options.spell('flatten')}.`,
        );
      }
      if (!names.has(name)) job.charge(BYTES_PER_COLUMN + 2 * name.length);
      names.add(name);
      setCell(flat, name, value);
      count++;
    };
    for (const [name, value] of Object.entries(row)) {
      if (!namesByColumn.has(name)) namesByColumn.set(name, new Set());
      add(name, value, namesByColumn.get(name)!, 0);
    }
    job.charge(bytesOfRow(count));
    rows[at] = flat;
    if (pace.isDue(4 * count + 1)) yield;
  }
  return { ...parsed, names: [...namesByColumn].flatMap(([name, names]) => (names.size > 0 ? [...names] : [name])) };
}

/** Replaces each row, since deleting a key would turn it into a hash table. */
export function* omitColumns(rows: Columns[], names: ReadonlySet<string>): Steps {
  const pace = new Pace();
  for (const [at, row] of rows.entries()) {
    const kept: Columns = {};
    let count = 1;
    for (const name in row) {
      if (!names.has(name)) setCell(kept, name, row[name]!);
      count++;
    }
    rows[at] = kept;
    if (pace.isDue(count)) yield;
  }
}
