import { LIGHT_SLICE, type Steps, inSlices } from '../steps.js';

const DIGIT_BITS = 11;
const DIGIT_MASK = (1 << DIGIT_BITS) - 1;
const ALL_ONES = 0xffffffff;

/**
 * Sorts `items` in place by `keys`, where `keys[i]` belongs to `items[i]`. It is stable, puts NaN
 * last, and takes linear time. `keys` is left as it was.
 */
export function* radixSort(items: Int32Array, keys: Float64Array): Steps {
  const survey = { lowest: Infinity, highest: -Infinity, areWhole: true, areSorted: true };
  yield* inSlices(keys.length, LIGHT_SLICE, (from, to) => surveyKeys(survey, keys, from, to));
  if (survey.areSorted) return;

  const { lowest, highest, areWhole } = survey;
  const words = new Uint32Array(items.length);
  const spare = { items: new Int32Array(items.length), words: new Uint32Array(items.length) };
  // Whole numbers that lie close together need fewer passes than doubles do. NaN goes just above them.
  const top = Math.max(0, highest - lowest) + 1;
  if (areWhole && top <= ALL_ONES) {
    yield* inSlices(keys.length, LIGHT_SLICE, (from, to) => {
      for (let at = from; at < to; at++) words[at] = Number.isNaN(keys[at]) ? top : keys[at]! - lowest;
    });
    yield* sortByWords({ items, words }, spare, 32 - Math.clz32(top));
    return;
  }
  // Two stable sorts of 32 bits each, the less significant half first.
  const positions = new Int32Array(items.length);
  yield* inSlices(keys.length, LIGHT_SLICE, (from, to) => {
    for (let at = from; at < to; at++) positions[at] = at;
  });
  for (const isHighHalf of [false, true]) {
    yield* inSlices(keys.length, LIGHT_SLICE, (from, to) => {
      for (let at = from; at < to; at++) words[at] = orderedHalf(keys[positions[at]!]!, isHighHalf);
    });
    yield* sortByWords({ items: positions, words }, spare, 32);
  }
  yield* inSlices(keys.length, LIGHT_SLICE, (from, to) => {
    for (let at = from; at < to; at++) positions[at] = items[positions[at]!]!;
  });
  items.set(positions);
}

interface Survey {
  lowest: number;
  highest: number;
  areWhole: boolean;
  areSorted: boolean;
}

function surveyKeys(survey: Survey, keys: Float64Array, from: number, to: number): void {
  let { lowest, highest, areWhole, areSorted } = survey;
  for (let at = from; at < to; at++) {
    const key = keys[at]!;
    if (key < lowest) lowest = key;
    if (key > highest) highest = key;
    if (Math.floor(key) < key) areWhole = false;
    if (at > 0 && !(keys[at - 1]! <= key)) areSorted = false;
  }
  Object.assign(survey, { lowest, highest, areWhole, areSorted });
}

const bits = new DataView(new ArrayBuffer(8));

/**
 * Half of a 64-bit integer that orders as the double does. A positive double's bits already order
 * so, and setting the sign bit lifts it above the negatives; a negative one's order in reverse, so
 * all are flipped. Adding 0 turns -0 into 0.
 */
function orderedHalf(key: number, isHighHalf: boolean): number {
  if (Number.isNaN(key)) return ALL_ONES;
  bits.setFloat64(0, key + 0);
  const half = bits.getUint32(isHighHalf ? 0 : 4);
  if (key < 0) return ~half;
  return isHighHalf ? half | 0x80000000 : half;
}

/** One counting sort for each digit, the least significant first. Leaves the words in disorder. */
function* sortByWords(pairs: Pairs, spare: Pairs, bitCount: number): Steps {
  const { items } = pairs;
  let [source, target] = [pairs, spare];
  for (let shift = 0; shift < bitCount; shift += DIGIT_BITS) {
    const starts = new Int32Array(DIGIT_MASK + 2);
    const pass = { source, target, shift, starts, isLast: shift + DIGIT_BITS >= bitCount };
    yield* inSlices(items.length, LIGHT_SLICE, (from, to) => countDigits(pass, from, to));
    if (starts.includes(items.length)) continue;
    for (let digit = 1; digit < starts.length; digit++) starts[digit]! += starts[digit - 1]!;
    yield* inSlices(items.length, LIGHT_SLICE, (from, to) => scatter(pass, from, to));
    [source, target] = [target, source];
  }
  if (source.items !== items) items.set(source.items);
}

interface Pairs {
  items: Int32Array;
  words: Uint32Array;
}

interface Pass {
  source: Pairs;
  target: Pairs;
  shift: number;
  /** By digit: where its next item goes. */
  starts: Int32Array;
  isLast: boolean;
}

function countDigits({ source: { words }, shift, starts }: Pass, from: number, to: number): void {
  for (let at = from; at < to; at++) starts[((words[at]! >>> shift) & DIGIT_MASK) + 1]!++;
}

function scatter({ source: { items, words }, target, shift, starts, isLast }: Pass, from: number, to: number): void {
  for (let at = from; at < to; at++) {
    const word = words[at]!;
    const place = starts[(word >>> shift) & DIGIT_MASK]!++;
    target.items[place] = items[at]!;
    if (!isLast) target.words[place] = word;
  }
}
