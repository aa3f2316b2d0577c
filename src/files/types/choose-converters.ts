import type { Steps } from '../../engine/steps.js';
import { Pace } from '../pace.js';
import { type ReadJob, sighted } from '../read-job.js';
import type { DecimalMark } from '../read-options.js';
import { type ColumnChoice, type Converter, staysText, wrongCell } from './column-choice.js';
import { type ColumnSurvey, KINDS } from './column-survey.js';
import { dateConverter } from './date-converter.js';
import { type MarkEvidence, numberConverter } from './number-converter.js';
import { isNullWord, parseBoolean } from './plain-values.js';

const KIND_NAMES = { number: 'a number', date: 'a date', boolean: 'true or false' };
const UNITS_PER_COLUMN = 16;

/** Decides each column's type from all of its cells. `delimiter` is undefined for JSON. */
export function* chooseConverters(
  surveys: ReadonlyMap<string, ColumnSurvey>,
  delimiter: string | undefined,
  job: ReadJob,
): Steps<Map<string, Converter>> {
  const { types, otherType } = job.options;
  const pace = new Pace();
  const marks = new Set<DecimalMark | undefined>();
  for (const [name, { misfits, numbers }] of surveys) {
    if (!misfits.number && !numbers.lossy && (types.get(name) ?? otherType) !== 'text') marks.add(numbers.provenMark);
    if (pace.isDue()) yield;
  }
  marks.delete(undefined);
  const evidence = { proven: marks.size === 1 ? [...marks][0] : undefined, delimiter };

  const converters = new Map<string, Converter>();
  for (const [name, survey] of surveys) {
    const convert = typedConverter({ name, survey, given: types.get(name) ?? otherType, job }, evidence);
    converters.set(name, convert ? withNulls(convert) : asText);
    if (pace.isDue(UNITS_PER_COLUMN)) yield;
  }
  return converters;
}

const asText: Converter = (text) => text;

function withNulls(convert: Converter): Converter {
  return (cell, line) => {
    const text = cell.trim();
    return text === '' ? undefined : isNullWord(text) ? null : convert(text, line);
  };
}

function typedConverter(column: ColumnChoice, evidence: MarkEvidence): Converter | undefined {
  const { survey, given } = column;
  if (given === 'text') return undefined;
  const kind = given ?? KINDS.find((candidate) => survey.count > 0 && survey.countOf(candidate) * 2 >= survey.count);
  if (!kind) return undefined;
  const misfit = survey.misfits[kind];
  if (misfit && given) throw wrongCell(column, misfit, `is not ${KIND_NAMES[kind]}`);
  if (misfit)
    return staysText(
      column,
      `${sighted(misfit)} is not ${KIND_NAMES[kind]}`,
      'If it should be, mend or empty such cells.',
    );
  if (kind === 'boolean') return parseBoolean;
  return kind === 'number' ? numberConverter(column, evidence) : dateConverter(column);
}
