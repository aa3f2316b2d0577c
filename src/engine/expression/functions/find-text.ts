/** `indexOf` can take the product of the two lengths, so it is used only for parts up to this long. */
const LONGEST_SHORT_PART = 32;

/** Where `part`, which isn't empty, starts in `text`: from the left, with no overlaps, and at most `most` times. */
export function findText(text: string, part: string, most: number): number[] {
  if (part.length > text.length) return [];
  if (part.length > LONGEST_SHORT_PART) return findLongPart(text, part, most);
  const starts: number[] = [];
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + part.length)) {
    if (starts.push(at) === most) break;
  }
  return starts;
}

export function containsText(text: string, part: string): boolean {
  return part.length > LONGEST_SHORT_PART ? findText(text, part, 1).length > 0 : text.includes(part);
}

/** Knuth, Morris and Pratt's search, which takes the sum of the two lengths. */
function findLongPart(text: string, part: string, most: number): number[] {
  // For each length matched, how much of it still matches from a later start.
  const fallback = new Int32Array(part.length + 1);
  const extend = (length: number, unit: number): number => {
    while (length > 0 && part.charCodeAt(length) !== unit) length = fallback[length]!;
    return part.charCodeAt(length) === unit ? length + 1 : 0;
  };
  for (let at = 1; at < part.length; at++) fallback[at + 1] = extend(fallback[at]!, part.charCodeAt(at));

  const starts: number[] = [];
  for (let at = 0, matched = 0; at < text.length && starts.length < most; at++) {
    matched = extend(matched, text.charCodeAt(at));
    if (matched < part.length) continue;
    starts.push(at + 1 - matched);
    matched = 0;
  }
  return starts;
}
