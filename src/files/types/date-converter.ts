import { badInput, quote } from '../../engine/errors.js';
import { sighted } from '../read-job.js';
import type { DateOrder } from '../read-options.js';
import { type ColumnChoice, type Converter, staysText, typeOption, withFirstChangeNoted } from './column-choice.js';
import { isoShapeOf, isoText, parseDate } from './dates.js';

const MOST_REMEMBERED = 4096;
const BYTES_PER_DATE = 40;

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

  const rewriteAny = remembering((text) => {
    const date = parseDate(text)!;
    return isoText(date[order ?? 'dmy']!, date.time, timeStyle);
  });
  // Once a date has needed no more than its `T`, others of its shape do not either.
  let plainShape = 0;
  const rewrite = (text: string): string => {
    const shape = isoShapeOf(text);
    const withT = shape < 0 && text[10] === ' ' ? [text.slice(0, 10), text.slice(11)].join('T') : text;
    const iso = shape < 0 && shape === plainShape ? withT : rewriteAny(text);
    if (iso === withT && shape < 0) plainShape = shape;
    if (iso !== text) job.charge(BYTES_PER_DATE);
    return iso;
  };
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
