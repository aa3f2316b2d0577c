import { readTime } from '../engine/expression/time/read-time.js';
import type { Steps } from '../engine/steps.js';
import type { RowSnapshot } from '../engine/storage/row-snapshot.js';
import type { Json } from '../engine/values/json.js';
import { textOf } from '../engine/values/text.js';
import { type SheetColumn, isTimeFormat } from './sheet-columns.js';

/** A cell as a reader should see it. */
export type Display = (cell: Json | undefined) => string;

type Formatter = (cell: number | string) => string | undefined;

const SAMPLED_ROWS = 200;
/** More decimals than this come from a division, and are rounded. */
const MOST_DECIMALS = 6;
const ROUNDED_DECIMALS = 4;

/** The most decimals of each column's numbers, in rows from all over the report, so that they can be lined up. */
export function* surveyDecimals(snapshot: RowSnapshot): Steps<Map<string, number>> {
  const decimals = new Map<string, number>();
  const stride = Math.ceil(snapshot.count / SAMPLED_ROWS);
  for (let position = 0; position < snapshot.count; position += stride) {
    for (const [name, cell] of Object.entries(snapshot.rows(position, position + 1)[0]!.columns)) {
      if (typeof cell !== 'number') continue;
      const [, fraction = ''] = /\.(\d+)$/.exec(String(withoutNoise(cell))) ?? [];
      decimals.set(name, Math.max(decimals.get(name) ?? 0, fraction.length));
    }
    yield;
  }
  return decimals;
}

/** A cell that the column's format does not fit shows as its text. */
export function displayOf(column: SheetColumn, decimals: number = 0): Display {
  const format = formatterOf(column, decimals);
  return (cell) => {
    if (cell === undefined || cell === null) return '';
    return (typeof cell === 'number' || typeof cell === 'string' ? format(cell) : undefined) ?? textOf(cell);
  };
}

function formatterOf({ format, type, isNaming }: SheetColumn, decimals: number): Formatter {
  if (isTimeFormat(format)) {
    const times = new Intl.DateTimeFormat('en', { timeZone: 'UTC', ...format });
    return (cell) => {
      const time = readTime(cell);
      return time === null ? undefined : times.format(time);
    };
  }
  if (format) {
    const numbers = new Intl.NumberFormat('en', format);
    return (cell) => (typeof cell === 'number' ? numbers.format(cell) : undefined);
  }
  if (isNaming) return () => undefined;
  // Among texts, a number may be a name, as the title 2012 is. It is only rounded.
  return type === 'NUMBER' ? plainNumbers(decimals, true) : plainNumbers(0, false);
}

function plainNumbers(decimals: number, useGrouping: boolean): Formatter {
  const isRounded = decimals > MOST_DECIMALS;
  const most = isRounded ? ROUNDED_DECIMALS : MOST_DECIMALS;
  const numbers = new Intl.NumberFormat('en', {
    minimumFractionDigits: isRounded ? most : decimals,
    maximumFractionDigits: most,
    useGrouping,
  });
  // What would round to nothing, or run to dozens of digits, keeps its exponent.
  const fits = (size: number): boolean => size === 0 || (size >= 10 ** -most && size < 1e21);
  return (cell) => (typeof cell === 'number' && fits(Math.abs(cell)) ? numbers.format(cell) : undefined);
}

/** 0.1 + 0.2 has one decimal, to a reader. */
function withoutNoise(number: number): number {
  return Number(number.toPrecision(15));
}
