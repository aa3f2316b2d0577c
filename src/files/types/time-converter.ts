import { sighted } from '../read-job.js';
import { type ColumnChoice, type Converter, staysText, typeOption, withFirstChangeNoted } from './column-choice.js';
import { parseTimeOfDay, timeParts } from './times.js';

/** For a column in which every value is a time of day. Undefined if it must stay text. */
export function timeConverter(column: ColumnChoice): Converter | undefined {
  const { withSeconds, bareMinutes } = column.survey.times;
  if (withSeconds && bareMinutes && !column.given) {
    const reason = `beside ${sighted(withSeconds)}, ${sighted(bareMinutes)} could be minutes and seconds`;
    return staysText(column, reason, `For hours and minutes, give ${typeOption(column, 'date')}.`);
  }
  const style = { hasSeconds: withSeconds !== undefined, fractionDigits: 0, movesToUtc: false };
  return withFirstChangeNoted(column, 'times of day', (text) => timeParts(parseTimeOfDay(text)!, style).join(''));
}
