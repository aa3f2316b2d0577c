import type { Json } from './json.js';

/** A value's text: what `getView` prints, and what equality and text order look at. */
export function textOf(value: Json): string {
  if (typeof value === 'string') return value;
  return typeof value === 'object' ? canonicalJson(value) : String(value);
}

/** Compact JSON with object keys ascending by code point. */
export function canonicalJson(value: Json): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(',')}]`;
  const members = Object.keys(value)
    .toSorted(compareText)
    .map((key) => `${JSON.stringify(key)}:${canonicalJson(value[key]!)}`);
  return `{${members.join(',')}}`;
}

/** The number whose text this is, if there is one: 30 for "30", but none for "30.0". */
export function numberWithText(text: string): number | undefined {
  const first = text.charCodeAt(0);
  if (!(first >= 0x2d && first <= 0x39)) return undefined;
  const number = Number(text);
  return Number.isFinite(number) && String(number) === text ? number : undefined;
}

/** Orders by Unicode code point. JavaScript's `<` orders by UTF-16 unit, which differs above U+FFFF. */
export function compareText(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let at = 0; at < shared; at++) {
    const unitA = a.charCodeAt(at);
    const unitB = b.charCodeAt(at);
    if (unitA === unitB) continue;
    if (unitA < 0xd800 && unitB < 0xd800) return unitA - unitB;
    // The unit before may begin a pair in one text and stand alone in the other.
    return (at > 0 && unitRank(a, at - 1) - unitRank(b, at - 1)) || unitRank(a, at) - unitRank(b, at);
  }
  return a.length - b.length;
}

/** `compareText` against one text. Unless that has a unit from U+D800 up, the faster `<` agrees. */
export function comparerTo(bound: string): (text: string) => number {
  if (/[\ud800-\uffff]/.test(bound)) return (text) => compareText(text, bound);
  return (text) => (text > bound ? 1 : text === bound ? 0 : -1);
}

/** A UTF-16 unit, with the first half of a pair lifted above U+FFFF, so that ranks order as code points. */
export function unitRank(text: string, at: number): number {
  const unit = text.charCodeAt(at);
  const beginsPair = (unit & 0xfc00) === 0xd800 && (text.charCodeAt(at + 1) & 0xfc00) === 0xdc00;
  return beginsPair ? unit + 0x2800 : unit;
}
