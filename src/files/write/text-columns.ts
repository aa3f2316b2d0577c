import type { Steps } from '../../engine/steps.js';
import type { RowSnapshot } from '../../engine/storage/row-snapshot.js';
import type { Json } from '../../engine/values/json.js';
import { valueIn } from '../../engine/values/row.js';
import { guardFormula } from '../csv/csv-conventions.js';
import { Pace } from '../pace.js';
import { isNullWord, isPlaceholder, looksTyped } from '../types/plain-values.js';
import { parseTimeOfDay } from '../types/times.js';
import type { ExportPlan } from './export-plan.js';

/** An import leaves these as they are, if a column's are all written alike. */
const ISO = /^(\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?Z?)?|\d\d:\d\d:\d\d)$/;
const COUNTED_ID = /^[1-9]\d{0,14}$/;

interface Candidate {
  readonly at: number;
  readonly name: string;
  hasTyped: boolean;
  wouldChange: boolean;
  isoShape?: number;
}

/**
 * The positions of the columns whose text an import would take for numbers, dates or booleans. One
 * cell of plain text keeps a column as it is, so for most tables this reads a single row.
 */
export function* columnsToQuote(snapshot: RowSnapshot, { columns, id }: ExportPlan): Steps<Set<number>> {
  const candidates = new Set<Candidate>();
  for (const [at, { name, type }] of columns.entries())
    if (type === 'TEXT' || type === 'MIXED') candidates.add({ at, name, hasTyped: false, wouldChange: false });
  const pace = new Pace();
  for (let position = 0; position < snapshot.count && candidates.size > 0; position++) {
    const row = snapshot.rows(position, position + 1)[0]!;
    for (const candidate of candidates) {
      if (candidate.name === id && COUNTED_ID.test(row.rowId)) candidate.hasTyped = true;
      else if (!mayBeTyped(candidate, candidate.name === id ? row.rowId : valueIn(row.columns, candidate.name)))
        candidates.delete(candidate);
    }
    if (pace.isDue(columns.length + 4 * candidates.size)) yield;
  }
  return new Set([...candidates].filter(({ hasTyped, wouldChange }) => hasTyped && wouldChange).map(({ at }) => at));
}

function mayBeTyped(column: Candidate, value: Json | undefined): boolean {
  if (value === undefined || value === null || value === '') return true;
  if (typeof value === 'object') return false;
  if (typeof value !== 'string') return (column.hasTyped = true);
  if (ISO.test(value)) {
    const shape = value.endsWith('Z') ? -value.length : value.length;
    column.wouldChange ||= shape !== (column.isoShape ??= shape);
    return (column.hasTyped = true);
  }
  column.wouldChange = true;
  const text = guardFormula(value).trim();
  if (text === '' || isNullWord(text) || isPlaceholder(text)) return true;
  return (column.hasTyped = looksTyped(text) || parseTimeOfDay(text) !== undefined);
}
