import { sighted } from '../read-job.js';
import { type ColumnChoice, type Converter, staysText, typeOption, withFirstChangeNoted } from './column-choice.js';
import { bareMonthOf } from './month-names.js';
import { twoDigits } from './times.js';

const NAME_OF_MONTHS = /(^|\P{L})(months?|monat|mois|m[eê]s|mese|maand|måned|månad|miesiąc|месяц)(\P{L}|name|$)/iu;
/** Fewer could be people, such as April, June and Jan. */
const ENOUGH_MONTHS = 6;

/** For a column in which every value is a month's name with no year. Undefined if it must stay text. */
export function monthConverter(column: ColumnChoice): Converter | undefined {
  const { name, given, survey } = column;
  if (given || (!survey.isQuoted && (survey.bareMonths!.size >= ENOUGH_MONTHS || NAME_OF_MONTHS.test(name))))
    return withFirstChangeNoted(column, 'months', (text) => twoDigits(bareMonthOf(text)));
  return noteBareMonths(column);
}

export function noteBareMonths(column: ColumnChoice): undefined {
  const reason = `${sighted(column.survey.misfits.date!)} may be a month or another name`;
  return staysText(column, reason, `For months from 01 to 12, give ${typeOption(column, 'date')}.`);
}
