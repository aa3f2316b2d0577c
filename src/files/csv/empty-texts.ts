import type { Steps } from '../../engine/steps.js';
import type { ColumnInfo } from '../../engine/table.js';
import { Pace } from '../pace.js';
import type { ReadJob } from '../read-job.js';
import { setCell } from '../set-cell.js';
import type { CsvGrid } from './csv-grid.js';

/** Gives an export's `""` back as empty text. Among numbers or booleans it stays a missing cell. */
export function* addEmptyTexts(
  { raw, emptyTexts }: CsvGrid,
  names: readonly (string | undefined)[],
  columns: readonly ColumnInfo[],
  { options: { types, otherType, nulls } }: ReadJob,
): Steps {
  if (emptyTexts.length === 0 || nulls.has('')) return;
  const takesText = ({ name, type }: ColumnInfo): boolean =>
    (type === 'TEXT' || type === 'EMPTY') && (types.get(name) ?? otherType ?? 'text') === 'text';
  const byName = new Map<string | undefined, ColumnInfo>(columns.filter(takesText).map((info) => [info.name, info]));
  const pace = new Pace();
  for (let at = 0; at < emptyTexts.length; at += 2) {
    const info = byName.get(names[emptyTexts[at + 1]!]);
    if (info) {
      info.type = 'TEXT';
      setCell(raw.rows[emptyTexts[at]!]!, info.name, '');
    }
    if (pace.isDue()) yield;
  }
}
