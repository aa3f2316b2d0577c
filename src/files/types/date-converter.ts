import { badInput, quote } from '../../engine/errors.js';
import { sighted } from '../read-job.js';
import type { DateOrder } from '../read-options.js';
import { type ColumnChoice, type Converter, staysText, typeOption } from './column-choice.js';
import { isoText, parseDate } from './dates.js';

/** For a column in which every value is a date. Undefined if it must stay text. */
export function dateConverter(column: ColumnChoice): Converter | undefined {
  const { name, survey, job } = column;
  const { against, doubt, shortYear, otherZone, provenOrder, timeStyle } = survey.dates;
  const { dateOrder, spell } = job.options;
  const orders = `${spell('dateOrder', 'dmy')} (day first) or ${spell('dateOrder', 'mdy')} (month first)`;
  if (dateOrder && against[dateOrder]) {
    const reason = `${sighted(against[dateOrder])} does not fit ${spell('dateOrder', dateOrder)}`;
    return staysText(column, reason, 'Mend that cell, or give another order.');
  }
  if (!dateOrder && shortYear) {
    const mend = `For dates from 1969 to 2068, give ${spell('dateOrder', 'ymd')} (year first), ${orders}.`;
    return staysText(column, `${sighted(shortYear)} has no year of four digits`, mend);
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

  let isNoted = column.given !== undefined || otherZone !== undefined;
  return (text, line) => {
    const date = parseDate(text)!;
    const iso = isoText(date[order ?? 'dmy']!, date.time, timeStyle);
    if (iso === text) return text;
    if (!isNoted) {
      job.notes.add(
        `Column ${quote(name)} was read as dates: ${sighted({ text, line })} became ${iso}. To keep it as it is, give ${typeOption(column, 'text')}.`,
      );
    }
    isNoted = true;
    return iso;
  };
}
