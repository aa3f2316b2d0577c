import { LONGEST_TYPED_TEXT } from '../types/plain-values.js';
import type { Sketch } from './sketch.js';

/** Words that name columns far more often than they fill them. */
const NAMING_WORDS = new Set(
  `id key code name names firstname lastname surname username user title label type kind category group class status
  state country region city town address street zip email mail phone url link path file text word term value note notes
  comment description message subject question answer source target from to item product customer company author owner
  department team role language color colour tag date time year month column field
  vorname nachname stadt ort land nom prénom ville pays nombre apellido ciudad país nome cognome città cidade naam`.split(
    /\s+/,
  ),
);

/** Whether a header's words are written like those below them, and none is a usual name for a column. */
export function hasWordsOfData({ cells, kinds }: Sketch, below: readonly Sketch[]): boolean {
  const labels = [...kinds.keys()].filter((at) => kinds[at] === 'label');
  const isLikeBelow = (at: number): boolean =>
    below.some((row) => styleOf(row.cells[at] ?? '') === styleOf(cells[at]!));
  return (
    labels.length > 0 &&
    labels.every((at) => cells[at]!.length <= LONGEST_TYPED_TEXT && !isName(cells[at]!) && isLikeBelow(at))
  );
}

function isName(cell: string): boolean {
  const words = cell.replaceAll(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ').toLowerCase();
  return cell.length === 1 || words.split(/\P{L}+/u).some((word) => NAMING_WORDS.has(word));
}

/** How a text starts, and whether it has small letters, digits and underscores. */
function styleOf(text: string): string {
  return [/^$/, /^\p{Lu}/u, /\p{Ll}/u, /\d/, /_/].map((pattern) => Number(pattern.test(text))).join('');
}
