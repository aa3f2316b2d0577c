import { badInput, quote } from '../../engine/errors.js';
import { sighted } from '../read-job.js';
import type { DecimalMark } from '../read-options.js';
import {
  type ColumnChoice,
  type Conversion,
  type Converter,
  staysText,
  typeOption,
  wrongCell,
} from './column-choice.js';
import { parseNumeral, splitUnit } from './numerals.js';
import { DEBIT, checkUnits } from './units.js';

const NAME_OF_CODES = /(^|[^a-z])(version|ver|release|code|icd\d*|chapter|clause|id)$/i;

/** What the rest of the file says about decimal marks. */
export interface MarkEvidence {
  readonly proven: DecimalMark | undefined;
  /** Undefined in JSON. */
  readonly delimiter: string | undefined;
}

/** For a column in which every value is a numeral. Undefined if it must stay text. */
export function numberConversion(column: ColumnChoice, evidence: MarkEvidence): Conversion | undefined {
  const { name, given, survey, job } = column;
  const { against, lossy, ledgerStyle, codeLike, hasMarks, padded, unevenlyPadded, areAllMonths, units } =
    survey.numbers;
  const [withUnit] = units.values();
  const { decimal, spell } = job.options;
  if (!given) {
    const force = `For numbers, give ${typeOption(column, 'number')}.`;
    if (withUnit) return staysText(column, `${sighted(withUnit)} has a unit`, force);
    if (lossy) return staysText(column, `a number would not keep every character of ${sighted(lossy)}`, force);
    if (ledgerStyle && !hasMarks) return staysText(column, `${sighted(ledgerStyle)} may or may not be negative`, force);
    const code = padded ?? unevenlyPadded;
    if (code && NAME_OF_CODES.test(name.replaceAll(/(?<=[a-z])(?=[A-Z])/g, ' ')))
      return staysText(column, `as a number, ${sighted(code)} would be the same as ${Number(code.text)}`, force);
  }
  checkUnits(column);
  if (decimal && against[decimal]) {
    const reason = `${sighted(against[decimal])} does not fit ${spell('decimal', decimal)}`;
    return staysText(column, reason, 'Fix that cell, or leave the option out.');
  }
  if (against.point && against.comma) {
    const reason = `${sighted(against.comma)} has a decimal point, but ${sighted(against.point)} a decimal comma`;
    return staysText(column, reason, 'Write them alike.');
  }

  const mark = decimal ?? survey.numbers.provenMark ?? settleDoubt(column, evidence);
  if (!decimal && against.point) {
    job.notes.add(
      `Column ${quote(name)} was read with decimal commas, as in ${sighted(against.point)}. If it holds no numbers, give ${typeOption(column, 'text')}.`,
    );
  }
  const sameAsShorter = mark === 'point' ? unevenlyPadded : undefined;
  const maybeCode = sameAsShorter ?? codeLike;
  if (areAllMonths && survey.count > 0 && !given) {
    job.notes.add(
      `Column ${quote(name)} was read as numbers, though each looks like a month and a year. For months, give ${typeOption(column, 'date')}.`,
    );
  } else if (maybeCode && !given) {
    job.notes.add(
      `In column ${quote(name)}, ${sighted(maybeCode)} was read as a number${sameAsShorter ? `, the same as ${Number(maybeCode.text)}` : ''}. If it is a code, give ${typeOption(column, 'text')}.`,
    );
  }
  if (ledgerStyle) job.notes.add(`In column ${quote(name)}, cells like ${sighted(ledgerStyle)} were read as negative.`);

  const convert: Converter = (text, line) => {
    const split = withUnit && splitUnit(text);
    const number = Number(parseNumeral(split?.amount ?? text)![mark]);
    if (!Number.isFinite(number)) throw wrongCell(column, { text, line, unit: job.unit }, 'is too large for a number');
    return split?.unit === DEBIT ? 0 - number : number;
  };
  return { convert, decimal: mark };
}

/** `1,234` and `1.234` are each a thousand or about one, unless something else in the file tells. */
function settleDoubt(column: ColumnChoice, { proven, delimiter = ',' }: MarkEvidence): DecimalMark {
  const { doubt } = column.survey.numbers;
  if (!doubt) return 'point';
  const { options, notes } = column.job;
  const hasPoint = doubt.text.includes('.');
  // Files are parted by semicolons where the comma is the decimal mark, and by commas where it is not.
  const usual =
    delimiter === ';' ? (hasPoint ? undefined : 'comma') : delimiter === ',' || hasPoint ? 'point' : undefined;
  const mark = proven === 'comma' && delimiter === ',' ? undefined : (proven ?? usual);
  const numeral = parseNumeral(doubt.text)!;
  const where = `In column ${quote(column.name)}, ${sighted(doubt)}`;
  if (!mark) {
    throw badInput(
      `${where} could be ${Number(numeral.point)} or ${Number(numeral.comma)}. Give ${options.spell('decimal', 'point')} for the first, or ${options.spell('decimal', 'comma')} for the second.`,
    );
  }
  const isPlain = mark === 'point' && hasPoint && (delimiter === ',' || proven === 'point');
  if (!isPlain) {
    const other = mark === 'point' ? 'comma' : 'point';
    notes.add(
      `${where} was read as ${Number(numeral[mark])}. If it means ${Number(numeral[other])}, give ${options.spell('decimal', other)}.`,
    );
  }
  return mark;
}
