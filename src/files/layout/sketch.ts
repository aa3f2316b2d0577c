import { parseDate } from '../types/dates.js';
import { parseNumeral, splitUnit } from '../types/numerals.js';
import { LONGEST_TYPED_TEXT, isNullWord, isPlaceholder, parseBoolean } from '../types/plain-values.js';
import { parseTimeOfDay } from '../types/times.js';

/** The first columns tell enough, however wide the file is. */
export const SAMPLED_COLUMNS = 64;

/** Where a record is, and how many cells it has: in all, and up to the last that is not empty. */
export interface Extent {
  readonly line: number;
  readonly lastLine: number;
  readonly length: number;
  readonly width: number;
}

/** Values of these forms also serve as names, as the months of a report do. */
const NAME_LIKE_FORMS = ['year', 'month', 'time', 'amount', 'address', 'placeholder'] as const;
export type Form = 'empty' | 'label' | 'null' | 'plain' | (typeof NAME_LIKE_FORMS)[number];

/** A record, reduced to what tells a header from a title and from data. */
export interface Sketch extends Extent {
  readonly cells: readonly string[];
  readonly forms: readonly Form[];
  readonly kinds: readonly ('empty' | 'label' | 'value')[];
  /** How many of its cells are not empty. */
  readonly filled: number;
}

export function sketchOf(cells: readonly string[], { line, lastLine, length, width }: Extent): Sketch {
  const forms = cells.map(formOf);
  const kinds = forms.map((form) => (form === 'empty' || form === 'label' ? form : 'value'));
  return {
    cells,
    forms,
    kinds,
    filled: kinds.filter((kind) => kind !== 'empty').length,
    line,
    lastLine,
    length,
    width,
  };
}

export function isNameLike(form: Form | undefined): boolean {
  return NAME_LIKE_FORMS.some((candidate) => candidate === form);
}

function formOf(cell: string): Form {
  if (cell === '') return 'empty';
  if (cell.length > LONGEST_TYPED_TEXT) return 'label';
  if (isNullWord(cell)) return 'null';
  if (isPlaceholder(cell)) return 'placeholder';
  if (/^(19|20)\d\d$/.test(cell)) return 'year';
  if (parseNumeral(cell) || parseBoolean(cell) !== undefined) return 'plain';
  const date = parseDate(cell);
  if (date) return date.dmy && date.dmy.day === undefined ? 'month' : 'plain';
  if (parseTimeOfDay(cell)) return 'time';
  if (splitUnit(cell)) return 'amount';
  return /^([\w.+-]+@[\w-]+\.[\w.-]+|https?:\/\/\S+|[\da-f]{8}(-[\da-f]{4}){4}[\da-f]{8}|\d+(\.\d+){3})$/i.test(cell)
    ? 'address'
    : 'label';
}
