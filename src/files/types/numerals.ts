import type { DecimalMark } from '../read-options.js';
import { isExact } from './exact-number.js';

/** A number as written. Under each decimal mark that fits, it has the same number in JavaScript's syntax. */
export interface Numeral extends Readonly<Record<DecimalMark, string | undefined>> {
  /** Negative as accountants write it: `(5)` or `5-`. */
  readonly isLedgerStyle?: boolean;
}

/** Thousands come in threes, or in India's twos before a last three. Spaces and apostrophes also part them. */
const POINT_PATTERN = /^(\d*|[1-9]\d{0,2}([, '’])\d{3}(?:\2\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d+))?(e[+-]?\d+)?$/i;
const COMMA_PATTERN = /^(\d*|[1-9]\d{0,2}([. '’])\d{3}(?:\2\d{3})*)(?:,(\d+))?(e[+-]?\d+)?$/i;
const IP_ADDRESS = /^[12]?\d\d?(\.(1\d\d|2[0-4]\d|25[0-5])){3}$/;

export function parseNumeral(written: string): Numeral | undefined {
  if (/^-?\d+$/.test(written)) return { point: written, comma: written };
  if (/^-?(?:0\.\d+|\d+\.(?:\d\d?|\d{4,}))$/.test(written)) return { point: written, comma: undefined };

  // Full-width digits, no-break spaces and the typographic minus become their ASCII twins.
  const text = /^[ -~]*$/.test(written)
    ? written
    : written
        .replaceAll(/[\uff0b-\uff19\u00a0\u2009\u202f]/g, (character) => character.normalize('NFKC'))
        .replace(/^[\u2212\u2013]/, '-');
  const ledgerDigits = /^\((.+)\)$|^(.+)-$/.exec(text);
  const sign = ledgerDigits || text.startsWith('-') ? '-' : '';
  const digits = ledgerDigits ? (ledgerDigits[1] ?? ledgerDigits[2]!) : text.replace(/^[+-]/, '');
  const [point, comma] = [POINT_PATTERN, COMMA_PATTERN].map((pattern) => {
    const [, whole = '', , fraction, exponent = ''] = pattern.exec(digits) ?? [];
    if (whole === '' && fraction === undefined) return undefined;
    return `${sign}${whole.replaceAll(/\D/g, '')}${fraction === undefined ? '' : `.${fraction}`}${exponent}`;
  });
  return point === undefined && comma === undefined
    ? undefined
    : { point, comma, isLedgerStyle: ledgerDigits !== null };
}

/** Whether a number would drop zeros in front, a phone number's plus, an address's dots, or digits. */
export function losesCharacters(written: string, numeral: string): boolean {
  if (IP_ADDRESS.test(written)) return true;
  return /^-?0\d/.test(numeral) || (written.startsWith('+') && /^\+[\d ]{7,}$/.test(written)) || !isExact(numeral);
}

export interface Amount {
  readonly unit: string;
  readonly amount: string;
}

/** Parts a number from a currency or a unit beside it, as in `-$5`, `12 kg` and `100.00 DR`. */
export function splitUnit(text: string): Amount | undefined {
  const entry = /^([\d., ']*\d)\s?([DC]R)\.?$/i.exec(text);
  const before = /^([-+(]?)([A-Z]{0,2}\p{Sc})\s?(.+)$/u.exec(text);
  const after = before
    ? null
    : /^(.*\d)(\s?[\p{Sc}%‰]|\s?°[CF]?|\s(?![DdCc][Rr]$)\p{L}{1,5}(?:\/\p{L}{1,3})?)$/u.exec(text);
  const [amount, unit] = entry
    ? [entry[1], entry[2]!.toUpperCase()]
    : before
      ? [before[1]! + before[3]!, before[2]]
      : [after?.[1], after?.[2]?.trim()];
  return amount !== undefined && parseNumeral(amount) ? { unit: unit!, amount } : undefined;
}
