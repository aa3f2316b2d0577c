import { quote } from '../../engine/errors.js';
import type { Steps } from '../../engine/steps.js';
import { Pace } from '../pace.js';
import { type ReadJob, sighted } from '../read-job.js';
import type { DecimalMark } from '../read-options.js';
import {
  type ColumnChoice,
  type Conversion,
  type Converter,
  notePlaceholder,
  staysText,
  typeOption,
  withFirstChangeNoted,
  wrongCell,
} from './column-choice.js';
import type { ColumnSurvey } from './column-survey.js';
import { dateConverter } from './date-converter.js';
import { monthConverter, noteBareMonths } from './month-converter.js';
import { type MarkEvidence, numberConversion } from './number-converter.js';
import { isNullWord, isPlaceholder, parseBoolean } from './plain-values.js';
import { timeConverter } from './time-converter.js';

const KIND_NAMES = { number: 'a number', date: 'a date', time: 'a time of day', boolean: 'true or false' };
const UNITS_PER_COLUMN = 16;

/** What a CSV file adds to its cells. */
export interface Dialect {
  readonly delimiter?: string;
  readonly asText?: Converter;
}

/** Decides each column's type from all of its cells. */
export function* chooseConversions(
  surveys: ReadonlyMap<string, ColumnSurvey>,
  { delimiter, asText = (text) => text }: Dialect,
  job: ReadJob,
): Steps<Map<string, Conversion>> {
  const { types, otherType, nulls } = job.options;
  const pace = new Pace();
  const marks = new Set<DecimalMark | undefined>();
  for (const [name, { misfits, numbers, isQuoted }] of surveys) {
    const isText = (types.get(name) ?? otherType ?? (isQuoted && 'text')) === 'text';
    if (!misfits.number && !numbers.lossy && !isText) marks.add(numbers.provenMark);
    if (pace.isDue()) yield;
  }
  marks.delete(undefined);
  const evidence = { proven: marks.size === 1 ? [...marks][0] : undefined, delimiter };

  const conversions = new Map<string, Conversion>();
  for (const [name, survey] of surveys) {
    const column = { name, survey, given: types.get(name) ?? otherType, job };
    const typed = typedConversion(column, evidence);
    if (typed && survey.placeholder) notePlaceholder(name, survey.placeholder, job);
    else if (!column.given && survey.placeholder?.text === '\\N') {
      job.notes.add(
        `In column ${quote(name)}, ${sighted(survey.placeholder)} stays text. If it means no value, give ${job.options.spell('null', '\\N')}.`,
      );
    }
    const convert = typed ? withNulls(typed.convert) : asText;
    conversions.set(
      name,
      nulls.size === 0
        ? { convert, decimal: typed?.decimal, keepsText: !typed }
        : { convert: (text, line) => (nulls.has(text.trim()) ? null : convert(text, line)) },
    );
    if (pace.isDue(UNITS_PER_COLUMN)) yield;
  }
  return conversions;
}

function withNulls(convert: Converter): Converter {
  return (cell, line) => {
    const text = cell.trim();
    return text === '' ? undefined : isNullWord(text) || isPlaceholder(text) ? null : convert(text, line);
  };
}

function typedConversion(column: ColumnChoice, evidence: MarkEvidence): Conversion | undefined {
  const { survey, given, job } = column;
  if (given === 'text') return undefined;
  const isWantedAsDate = given === 'date' && survey.count > 0;
  if (survey.bareMonths?.size && (isWantedAsDate || !given)) return conversionOf(monthConverter(column));
  const kind = isWantedAsDate && survey.likelyKind === 'time' ? 'time' : (given ?? survey.likelyKind);
  if (!kind) return noteLookalike(column);
  if (survey.isQuoted && !given) {
    const type = kind === 'time' ? 'date' : kind;
    return staysText(
      column,
      'unlike other columns, it is all in quotes',
      `If it is not text, give ${typeOption(column, type)}.`,
    );
  }
  const { areAllMonths, lossy } = survey.numbers;
  if (!survey.misfits.number && areAllMonths && (isWantedAsDate || (lossy && !given)))
    return conversionOf(withFirstChangeNoted(column, 'dates', (text) => `${text.slice(3)}-${text.slice(0, 2)}`));

  const misfit = survey.misfits[kind];
  if (misfit) {
    const asNull = `${job.options.spell('null', misfit.text)} if it means no value`;
    if (given) throw wrongCell(column, misfit, `is not ${KIND_NAMES[kind]}`, asNull);
    return staysText(column, `${sighted(misfit)} is not ${KIND_NAMES[kind]}`, `Fix such cells, or give ${asNull}.`);
  }
  if (kind === 'number') return numberConversion(column, evidence);
  return conversionOf(
    kind === 'boolean' ? parseBoolean : kind === 'date' ? dateConverter(column) : timeConverter(column),
  );
}

function conversionOf(convert: Converter | undefined): Conversion | undefined {
  return convert && { convert };
}

/** Notes a column that mostly looks like numbers, dates or times, though no one type takes most of it. */
export function noteLookalike(column: ColumnChoice): undefined {
  const { count, counts, lookalike, misfits, bareMonths } = column.survey;
  if (bareMonths?.size) return noteBareMonths(column);
  if ((count - counts.text + counts.lookalike) * 2 <= count) return undefined;
  const reason = lookalike
    ? `${sighted(lookalike)} is in no form that is read as a number, a date or a time`
    : `${sighted(misfits.number!)} and other cells are of different types`;
  return staysText(column, reason, 'To sort by value, write plain numbers or ISO 8601.');
}
