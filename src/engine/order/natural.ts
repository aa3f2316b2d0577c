import { checkString } from '../arguments.js';
import { badInput, quote } from '../errors.js';

export type TextComparator = (a: string, b: string) => number;

const DEFAULT_LOCALE = 'en';
const LONGEST_LOCALE = 64;
const MOST_KEPT_COLLATORS = 64;
/** A collator copies both texts whole, and takes quadratic time over a run of accents: seconds for one large cell. */
const LONGEST_PIECE = 256;

const comparators = new Map<string, TextComparator>();

/** A locale that this machine lacks, as a stored view may name, orders as `en` does and never as the machine's own. */
export function naturalComparator(locale: string = DEFAULT_LOCALE): TextComparator {
  let compare = comparators.get(locale);
  if (!compare) {
    if (comparators.size >= MOST_KEPT_COLLATORS) comparators.clear();
    const collator = new Intl.Collator(isKnown(locale) ? [locale, DEFAULT_LOCALE] : DEFAULT_LOCALE, { numeric: true });
    comparators.set(locale, (compare = inPieces(collator)));
  }
  return compare;
}

export function checkLocale(value: unknown, name: string): string {
  const locale = checkString(value, name);
  if (isKnown(locale)) return locale;
  throw badInput(`${name} is ${quote(locale)}, which is not a known locale. Give a tag such as "en", "sv" or "de-AT".`);
}

function inPieces(collator: Intl.Collator): TextComparator {
  return (a, b) => {
    if (a.length <= LONGEST_PIECE && b.length <= LONGEST_PIECE) return collator.compare(a, b);
    let order = 0;
    for (let from = 0; order === 0 && from < Math.max(a.length, b.length); from += LONGEST_PIECE) {
      const [first, second] = [a.slice(from, from + LONGEST_PIECE), b.slice(from, from + LONGEST_PIECE)];
      if (first !== second) order = collator.compare(first, second);
    }
    return order;
  };
}

function isKnown(locale: string): boolean {
  if (locale.length > LONGEST_LOCALE) return false;
  try {
    // A language that needs no rules of its own, such as Basque, may be missing from the collator's list.
    return Intl.Collator.supportedLocalesOf(locale).length + Intl.NumberFormat.supportedLocalesOf(locale).length > 0;
  } catch {
    return false;
  }
}
