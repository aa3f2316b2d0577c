import { quote } from '../../engine/errors.js';
import { sighted } from '../read-job.js';
import { type ColumnChoice, wrongCell } from './column-choice.js';

export const DEBIT = 'DR';
export const CREDIT = 'CR';

/** Refuses a column whose units cannot simply be dropped, since they would change what a number means. */
export function checkUnits(column: ColumnChoice): void {
  const { units, bare } = column.survey.numbers;
  const debit = units.get(DEBIT);
  const [first, second] = [...units].filter(([unit]) => !debit || (unit !== DEBIT && unit !== CREDIT));
  if (debit) {
    if (first) throw wrongCell(column, first[1], `is neither a debit nor a credit, as ${sighted(debit)} is`);
    column.job.notes.add(`In column ${quote(column.name)}, debits like ${sighted(debit)} were read as negative.`);
    return;
  }
  if (!first) return;
  const [unit, cell] = first;
  if (second) throw wrongCell(column, second[1], `is not in ${quote(unit)}, as the cells above it are`);
  // Reports print the currency on some lines only. A cent sign, like `%` or `k`, gives a scale.
  const isCurrency = /\p{Sc}/u.test(unit) && unit !== '¢';
  if (bare && !isCurrency)
    throw wrongCell(
      column,
      bare,
      `lacks the ${quote(unit)} of ${sighted(cell)}, so the two may differ in scale or sign`,
    );
}
