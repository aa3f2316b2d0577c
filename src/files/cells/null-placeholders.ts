import type { Steps } from '../../engine/steps.js';
import { Pace } from '../pace.js';
import { type ParsedRows, type ReadJob, lineOfRow } from '../read-job.js';
import { notePlaceholder } from '../types/column-choice.js';
import { isNullWord, isPlaceholder } from '../types/plain-values.js';

const ISO_START = /^(\d{4}-\d\d-\d\d(T|$)|\d\d:\d\d:\d\d)/;

/** In a sheet, a placeholder or an error such as `#DIV/0!` is null if the rest of its column is not text. */
export function* nullPlaceholders(parsed: ParsedRows, job: ReadJob): Steps {
  const { types, otherType, nulls } = job.options;
  const pace = new Pace();
  const columns = new Map(
    parsed.names
      .filter((name) => !types.has(name) && !otherType)
      .map((name) => [name, { hasValues: false, blanks: [] as number[] }]),
  );
  for (const [at, row] of parsed.rows.entries()) {
    const cells = Object.entries(row);
    for (const [name, value] of cells) {
      const column = columns.get(name);
      if (!column) continue;
      const text = typeof value === 'string' ? value.trim() : undefined;
      if (text === undefined || ISO_START.test(text)) column.hasValues = true;
      else if (text === '' || isNullWord(text) || isPlaceholder(text) || nulls.has(text)) column.blanks.push(at);
      else columns.delete(name);
    }
    if (pace.isDue(cells.length + 1)) yield;
  }

  for (const [name, { hasValues, blanks }] of columns) {
    if (!hasValues || blanks.length === 0) continue;
    const text = parsed.rows[blanks[0]!]![name] as string;
    notePlaceholder(name, { text, line: lineOfRow(parsed, blanks[0]!), unit: job.unit }, job);
    for (const at of blanks) {
      parsed.rows[at]![name] = null;
      if (pace.isDue()) yield;
    }
  }
}
