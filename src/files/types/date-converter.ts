import { badInput, quote } from '../../engine/errors.js';
import { sighted } from '../read-job.js';
import type { DateOrder } from '../read-options.js';
import { type ColumnChoice, type Converter, staysText, typeOption, withFirstChangeNoted } from './column-choice.js';
import { isoText, parseDate } from './dates.js';

const MOST_REMEMBERED = 4096;
const BYTES_PER_DATE = 64;

/** For a column in which every value is a date. Undefined if it must stay text. */
export function dateConverter(column: ColumnChoice): Converter | undefined {
  const { name, survey, job } = column;
  const { against, doubt, shortYear, otherZone, provenOrder, timeStyle, unsureMonth } = survey.dates;
  const { dateOrder, spell } = job.options;
  const orders = `${spell('dateOrder', 'dmy')} (day first) or ${spell('dateOrder', 'mdy')} (month first)`;
  if (unsureMonth && !column.given) {
    const reason = `${sighted(unsureMonth.cell)} could be a month or ${unsureMonth.mayBe}`;
    return staysText(column, reason, `For months, give ${typeOption(column, 'date')}.`);
  }
  if (dateOrder && against[dateOrder]) {
    const reason = `${sighted(against[dateOrder])} does not fit ${spell('dateOrder', dateOrder)}`;
    return staysText(column, reason, 'Fix that cell, or give another order.');
  }
  if (!dateOrder && shortYear) {
    const fix = `For dates from 1969 to 2068, give ${spell('dateOrder', 'ymd')} (year first), ${orders}.`;
    return staysText(column, `${sighted(shortYear)} has no year of four digits`, fix);
  }
  if (!dateOrder && against.dmy && against.mdy) {
    const reason = `${sighted(against.mdy)} has the day first, but ${sighted(against.dmy)} the month`;
    return staysText(column, reason, 'Write them alike.');
  }
  const order: DateOrder | undefined = dateOrder ?? provenOrder;
  if (!order && doubt) {
    throw badInput(
      `In column ${quote(name)}, no date tells the day from the month, as in ${sighted(doubt)}. Give ${orders}, or ${typeOption(column, 'text')} to keep it as it is.`,
    );
  }
  if (otherZone) {
    job.notes.add(
      `Column ${quote(name)} has several time zones, as ${sighted(otherZone)} shows, so times with an offset were moved to UTC. To keep them, give ${typeOption(column, 'text')}.`,
    );
  }

  const rewrite = remembering((text) => {
    const date = parseDate(text)!;
    const iso = isoText(date[order ?? 'dmy']!, date.time, timeStyle);
    if (iso !== text) job.charge(BYTES_PER_DATE);
    return iso;
  });
  return otherZone ? rewrite : withFirstChangeNoted(column, 'dates', rewrite);
}

/** Dates repeat, either as the few thousand days of some years or as runs of one moment. */
function remembering(rewrite: (text: string) => string): (text: string) => string {
  const known = new Map<string, string>();
  let lastText: string | undefined;
  let last = '';
  return (text) => {
    if (text === lastText) return last;
    lastText = text;
    last = known.get(text) ?? rewrite(text);
    if (known.size < MOST_REMEMBERED) known.set(text, last);
    return last;
  };
}
