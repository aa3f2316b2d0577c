import type { Columns, Json } from '../../client/index.js';
import { textOf } from './cell-text.js';
import type { TableColumn } from './columns.js';
import { formatFigure } from './format.js';
import { timeOf } from './times.js';

/** Gives a cell's text for reading. The editor and the clipboard have the exact value. */
export type Display = (cell: Json | undefined) => string;

export const STYLES = ['good', 'bad', 'warning', 'info', 'muted', 'bold'] as const;

/** A column whose numbers have more decimals than this is taken for the result of arithmetic, and rounded. */
const MOST_DECIMALS = 6;
const ROUNDED_DECIMALS = 4;
const TIME_OPTION = /^(dateStyle|timeStyle|era|year|month|day|weekday|hour|minute|second|timeZone)$/;
const NAMING_WORD = /(?<!per[^a-z])(?<![a-z])(year|yr|id|zip|zipcode|postcode|code)$/i;

const numberFormats = new Map<string, Intl.NumberFormat>();

/** An unknown name is no style. */
export function styleOf(name: string | null | undefined): string | undefined {
  return STYLES.find((style) => style === name);
}

/** Numbers that name something, as 1999 or 90210 do, read wrongly with separators, and have no useful sum. */
export function namesThings({ name, identifies = false }: TableColumn): boolean {
  return identifies || NAMING_WORD.test(name.replace(/([a-z])([A-Z])/g, '$1 $2'));
}

export function isTimeFormat(format: Columns | undefined): boolean {
  return Object.keys(format ?? {}).some((option) => TIME_OPTION.test(option));
}

/** `decimals` lines up the numbers of a column that has no format. Without it, each shows the decimals that it has. */
export function displayOf(column: TableColumn, decimals?: number): Display {
  const formatted = formatterOf(column, decimals);
  return (cell) => (cell === null || cell === undefined ? '' : (formatted?.(cell) ?? textOf(cell)));
}

export function decimalsOf(number: number): number {
  const text = String(number);
  return text.includes('e') ? Infinity : (text.split('.')[1]?.length ?? 0);
}

function formatterOf(column: TableColumn, decimals?: number): ((cell: Json) => string | undefined) | undefined {
  const defined = column.format && definedFormatter(column.format);
  if (defined || column.type !== 'NUMBER') return defined;
  const useGrouping = !namesThings(column);
  const places = decimals !== undefined && decimals > MOST_DECIMALS ? ROUNDED_DECIMALS : decimals;
  const options = { useGrouping, minimumFractionDigits: places ?? 0, maximumFractionDigits: places ?? 20 };
  return (cell) => {
    if (typeof cell !== 'number') return undefined;
    const size = Math.abs(cell);
    const isExtreme = size >= 1e21 || (size > 0 && size < 10 ** -options.maximumFractionDigits);
    return isExtreme ? formatFigure(cell) : numberFormat(options).format(cell);
  };
}

/** Undefined if this browser refuses the options. */
function definedFormatter(format: Columns): ((cell: Json) => string | undefined) | undefined {
  try {
    if (isTimeFormat(format)) {
      const times = new Intl.DateTimeFormat('en', { timeZone: 'UTC', ...format });
      return (cell) => (timeOf(cell) === undefined ? undefined : times.format(timeOf(cell)));
    }
    const numbers = numberFormat(format);
    return (cell) => (typeof cell === 'number' ? numbers.format(cell) : undefined);
  } catch {
    return undefined;
  }
}

/** Shared, since a table may have thousands of columns and making one is slow. */
function numberFormat(options: Intl.NumberFormatOptions): Intl.NumberFormat {
  const key = JSON.stringify(options);
  if (!numberFormats.has(key)) numberFormats.set(key, new Intl.NumberFormat('en', options));
  return numberFormats.get(key)!;
}
