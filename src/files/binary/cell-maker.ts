import { isUtf8 } from 'node:buffer';
import type { Json } from '../../engine/values/json.js';
import { parseRow } from '../json/parse-row.js';
import { scanObject } from '../json/scan-object.js';
import { SAFE_DIGITS } from '../types/exact-number.js';

const SECONDS_PER_DAY = 86_400n;
/** JavaScript's dates reach 275,760 years each way. Databases store "infinity" beyond that. */
const LATEST_SECOND = 8_640_000_000_000n;

/** What had to give way so that a value fits in JSON. */
export type Finding = 'longNumbers' | 'notFinite' | 'binary' | 'durations';

/**
 * Makes cells of the values of one typed column, or of one field inside it. A value can change how all
 * the others must be written, as one long integer turns them all to text. `isSettled` then turns
 * false, and the caller makes the column again.
 */
export class CellMaker {
  readonly findings = new Set<Finding>();
  isSettled = true;
  #fractionDigits = 0;

  integer(value: number | bigint): Json {
    const number = Number(value);
    if (!Number.isSafeInteger(number)) this.#find('longNumbers');
    return this.findings.has('longNumbers') ? String(value) : number;
  }

  decimal(unscaled: bigint, scale: number): Json {
    const text = decimalText(unscaled, scale);
    if (text.length > SAFE_DIGITS && !printsBack(text)) this.#find('longNumbers');
    return this.findings.has('longNumbers') ? text : Number(text);
  }

  /** A 32-bit 0.1 is 0.1, not 0.10000000149011612. */
  float(value: number, isSingle: boolean): Json {
    if (!Number.isFinite(value)) {
      this.findings.add('notFinite');
      return null;
    }
    if (!isSingle || Number.isInteger(value)) return value;
    for (let digits = 6; ; digits++) {
      const short = Number(value.toPrecision(digits));
      if (Math.fround(short) === value) return short;
    }
  }

  /** `count` is in units of 10 to the minus `digits` seconds. */
  timestamp(count: bigint, digits: number, isUtc: boolean): Json {
    const [seconds, fraction] = this.#split(count, digits);
    if (seconds > LATEST_SECOND || seconds < -LATEST_SECOND) return this.float(Infinity, false);
    return [new Date(Number(seconds) * 1000).toISOString().slice(0, -5), fraction, isUtc ? 'Z' : ''].join('');
  }

  date(days: number): Json {
    const day = new Date(days * 86_400_000);
    return Number.isNaN(day.getTime()) ? this.float(Infinity, false) : day.toISOString().slice(0, -14);
  }

  time(count: bigint, digits: number): Json {
    const [seconds, fraction] = this.#split(count, digits);
    return (
      (seconds === SECONDS_PER_DAY ? '24:00:00' : new Date(Number(seconds) * 1000).toISOString().slice(11, 19)) +
      fraction
    );
  }

  duration(count: bigint, digits: number): Json {
    this.findings.add('durations');
    return this.decimal(count, digits);
  }

  /** Many writers do not mark text as such. */
  bytes(value: Uint8Array): Json {
    if (!isUtf8(value)) this.#find('binary');
    return Buffer.from(value.buffer, value.byteOffset, value.length).toString(
      this.findings.has('binary') ? 'base64' : 'utf8',
    );
  }

  /** Read as a row of a JSON file is, so that no number loses digits. */
  json(text: string): Json {
    const row = Buffer.from(`{"":${text}}`);
    const scanned = scanObject(row, 0, row.length, () => undefined);
    try {
      return scanned.end === row.length ? parseRow(row, 0, scanned, 1)['']! : text;
    } catch {
      return text;
    }
  }

  /** For values that carry their own type, as in a union. */
  any(value: unknown): Json {
    if (value === undefined || value === null) return null;
    if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
    if (typeof value === 'number') return this.float(value, false);
    if (typeof value !== 'object') return value as string | boolean;
    if (value instanceof Date) return value.toISOString();
    if (value instanceof Uint8Array) return this.bytes(value);
    if (Symbol.iterator in value) return Array.from(value as Iterable<unknown>, (item) => this.any(item));
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, this.any(item)]));
  }

  #find(finding: Finding): void {
    this.isSettled &&= this.findings.has(finding);
    this.findings.add(finding);
  }

  /** All of a column's times get as many decimals, in threes, so that their text sorts by time. */
  #split(count: bigint, digits: number): [seconds: bigint, fraction: string] {
    const unit = 10n ** BigInt(digits);
    const rest = ((count % unit) + unit) % unit;
    if (rest === 0n && this.#fractionDigits === 0) return [count / unit, ''];
    const fraction = String(rest).padStart(digits, '0');
    const needed = fraction.replace(/(000)+$/, '').length;
    this.isSettled &&= needed <= this.#fractionDigits;
    this.#fractionDigits = Math.max(this.#fractionDigits, needed);
    return [(count - rest) / unit, `.${fraction.slice(0, this.#fractionDigits)}`];
  }
}

/** Runs `make`, and once more if a value changed how the earlier ones must be written. */
export function settled<Cells>(makers: readonly CellMaker[], make: () => Cells): Cells {
  const cells = make();
  return makers.every(({ isSettled }) => isSettled) ? cells : make();
}

function decimalText(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** Unlike a double that was printed long, a decimal means every digit. */
function printsBack(text: string): boolean {
  const digitsOf = (numeral: string): string => numeral.replaceAll(/e.*|\D/g, '').replaceAll(/^0+|0+$/g, '');
  return digitsOf(text) === digitsOf(String(Number(text)));
}
