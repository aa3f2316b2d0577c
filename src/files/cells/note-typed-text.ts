import type { Steps } from '../../engine/steps.js';
import type { ColumnInfo } from '../../engine/table.js';
import { Pace } from '../pace.js';
import { type ParsedRows, type ReadJob, type Sighting, lineOfRow, sighted } from '../read-job.js';
import { BYTES_PER_COLUMN } from '../row-bytes.js';
import { noteLookalike } from '../types/choose-conversions.js';
import { type ColumnChoice, staysText, typeOption } from '../types/column-choice.js';
import { ColumnSurvey } from '../types/column-survey.js';
import { isNullWord, isPlaceholder } from '../types/plain-values.js';

/** A note needs no proof, so a column's first texts will do. */
const SAMPLED_TEXTS = 500;
const MOST_COLUMNS = 1000;
const SORTS_BY_TIME = /^(\d{4}-\d\d(-\d\d([T ]\d\d:\d\d.*)?)?|\d\d:\d\d(:\d\d(\.\d+)?)?)$/;

interface Texts {
  readonly survey: ColumnSurvey;
  count: number;
  hasNumbers: boolean;
  /** The first text that would not sort by value, and the first that stands for no value. */
  unsorted?: Sighting;
  blank?: Sighting;
}

/** In a format that says what each value is, text stays text. This notes where it looks like numbers or dates. */
export function* noteTypedText(parsed: ParsedRows, described: readonly ColumnInfo[], job: ReadJob): Steps {
  const { types, otherType, id, dropId } = job.options;
  if (otherType) return;
  const withText = described
    .filter(
      ({ name, type }) => (type === 'TEXT' || type === 'MIXED') && !types.has(name) && !parsed.explained?.has(name),
    )
    .filter(({ name }) => !(dropId && name === id))
    .slice(0, MOST_COLUMNS);
  job.charge(withText.length * BYTES_PER_COLUMN);
  const columns = new Map<string, Texts>(
    withText.map(({ name }) => [name, { survey: new ColumnSurvey(job), count: 0, hasNumbers: false }]),
  );
  const pace = new Pace();
  for (let at = 0, wanted = columns.size * SAMPLED_TEXTS; at < parsed.rows.length && wanted > 0; at++) {
    const row = parsed.rows[at]!;
    let units = 1;
    for (const name in row) {
      const value = row[name];
      const texts = columns.get(name);
      units++;
      if (!texts) continue;
      if (typeof value === 'number') texts.hasNumbers = true;
      if (typeof value !== 'string' || texts.count++ >= SAMPLED_TEXTS) continue;
      wanted--;
      const cell = { text: value, line: lineOfRow(parsed, at), unit: job.unit };
      texts.survey.add(value, cell.line);
      if (value === '' || isNullWord(value) || isPlaceholder(value)) texts.blank ??= cell;
      else if (!SORTS_BY_TIME.test(value)) texts.unsorted ??= cell;
      units += 16;
    }
    if (pace.isDue(units)) yield;
  }
  for (const [name, texts] of columns) noteColumn({ name, survey: texts.survey, given: undefined, job }, texts);
}

function noteColumn(column: ColumnChoice, { hasNumbers, unsorted, blank }: Texts): void {
  const { likelyKind: kind, misfits, count } = column.survey;
  const asNumbers = `For numbers, give ${typeOption(column, 'number')}.`;
  if (hasNumbers && blank && count === 0) staysText(column, `among numbers, ${sighted(blank)} is text`, asNumbers);
  else if (!unsorted || kind === 'boolean') return;
  else if (!kind) noteLookalike(column);
  else if (misfits[kind])
    staysText(
      column,
      `the file has it as text, and ${sighted(misfits[kind])} is no ${kind}`,
      'To sort by value, fix such cells and give it a type.',
    );
  else {
    const fix =
      kind === 'number' ? asNumbers : `For ISO 8601, which sorts by time, give ${typeOption(column, 'date')}.`;
    staysText(column, `the file has ${sighted(unsorted)} as text`, fix);
  }
}
