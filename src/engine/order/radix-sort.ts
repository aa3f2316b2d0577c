import { LIGHT_SLICE, type Steps, inSlices } from '../steps.js';

/** Writes the keys of the items at positions `from` up to `to` into the start of `keys`. */
export type KeyReader = (from: number, to: number, keys: Float64Array) => void;

const ALL_ONES = 0xffffffff;
const KEYS_PER_READ = LIGHT_SLICE / 8;

/**
 * Sorts `items` in place by their keys. It is stable, puts NaN last, and takes linear time. Keys are
 * read twice and never all held, since fresh memory costs more than a second read. An item whose
 * key changes meanwhile ends up anywhere, and disturbs no other.
 */
export function* radixSort(items: Int32Array, readKeys: KeyReader): Steps {
  const buffer = new Float64Array(Math.min(items.length, KEYS_PER_READ));
  const forEachRun = (use: (keys: Float64Array, from: number) => void): Steps =>
    inSlices(items.length, LIGHT_SLICE, (start, end) => {
      for (let from = start; from < end; from += KEYS_PER_READ) {
        const to = Math.min(end, from + KEYS_PER_READ);
        readKeys(from, to, buffer);
        use(buffer.subarray(0, to - from), from);
      }
    });

  const survey = { lowest: Infinity, highest: -Infinity, areWhole: true, areSorted: true };
  yield* forEachRun((keys) => surveyKeys(survey, keys));
  if (survey.areSorted) return;

  const words = new Uint32Array(items.length);
  const spare = { items: new Int32Array(items.length), words: new Uint32Array(items.length) };
  // Whole numbers that lie close together need fewer passes than doubles do. NaN goes just above them.
  const top = Math.max(0, survey.highest - survey.lowest) + 1;
  if (survey.areWhole && top <= ALL_ONES) {
    yield* forEachRun((keys, from) => writeOffsets(keys, survey.lowest, top, words.subarray(from)));
    yield* sortByWords({ items, words }, spare, 32 - Math.clz32(top));
    return;
  }

  // Two stable sorts of 32 bits each, the less significant half first.
  const highWords = new Uint32Array(items.length);
  const positions = new Int32Array(items.length);
  yield* forEachRun((keys, from) => {
    for (let at = 0; at < keys.length; at++) {
      positions[from + at] = from + at;
      words[from + at] = orderedHalf(keys[at]!, false);
      highWords[from + at] = orderedHalf(keys[at]!, true);
    }
  });
  yield* sortByWords({ items: positions, words }, spare, 32);
  yield* inSlices(items.length, LIGHT_SLICE, (from, to) => {
    for (let at = from; at < to; at++) {
      words[at] = highWords[positions[at]!]!;
      positions[at] = items[positions[at]!]!;
    }
  });
  yield* sortByWords({ items: positions, words }, spare, 32);
  items.set(positions);
}

interface Survey {
  lowest: number;
  highest: number;
  areWhole: boolean;
  areSorted: boolean;
}

function surveyKeys(survey: Survey, keys: Float64Array): void {
  for (let at = 0; at < keys.length; at++) {
    const key = keys[at]!;
    if (key > survey.highest) survey.highest = key;
    else if (key !== survey.highest) survey.areSorted = false;
    if (key < survey.lowest) survey.lowest = key;
    if (Math.floor(key) < key) survey.areWhole = false;
  }
}

function writeOffsets(keys: Float64Array, lowest: number, top: number, words: Uint32Array): void {
  for (let at = 0; at < keys.length; at++) words[at] = Number.isNaN(keys[at]) ? top : keys[at]! - lowest;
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

interface Pairs {
  items: Int32Array;
  words: Uint32Array;
}

interface Pass {
  source: Pairs;
  target: Pairs;
  shift: number;
  mask: number;
  /** By digit: where its next item goes. */
  starts: Int32Array;
  isLast: boolean;
}

/** One counting sort for each digit, the least significant first. Leaves the words in disorder. */
function* sortByWords(pairs: Pairs, spare: Pairs, bitCount: number): Steps {
  const { items } = pairs;
  // Wider digits mean fewer passes, but each pass must clear and add up a count for every digit.
  const passCount = Math.ceil(bitCount / (items.length > LIGHT_SLICE ? 14 : 8));
  const digitBits = Math.ceil(bitCount / passCount);
  const mask = (1 << digitBits) - 1;
  let [source, target] = [pairs, spare];
  for (let shift = 0; shift < bitCount; shift += digitBits) {
    const starts = new Int32Array(mask + 2);
    const pass = { source, target, shift, mask, starts, isLast: shift + digitBits >= bitCount };
    yield* inSlices(items.length, LIGHT_SLICE, (from, to) => countDigits(pass, from, to));
    if (starts.includes(items.length)) continue;
    for (let digit = 1; digit < starts.length; digit++) starts[digit]! += starts[digit - 1]!;
    yield* inSlices(items.length, LIGHT_SLICE, (from, to) => scatter(pass, from, to));
    [source, target] = [target, source];
  }
  if (source.items !== items) items.set(source.items);
}

function countDigits({ source: { words }, shift, mask, starts }: Pass, from: number, to: number): void {
  for (let at = from; at < to; at++) starts[((words[at]! >>> shift) & mask) + 1]!++;
}

function scatter(
  { source: { items, words }, target, shift, mask, starts, isLast }: Pass,
  from: number,
  to: number,
): void {
  const { items: targetItems, words: targetWords } = target;
  for (let at = from; at < to; at++) {
    const word = words[at]!;
    const place = starts[(word >>> shift) & mask]!++;
    targetItems[place] = items[at]!;
    if (!isLast) targetWords[place] = word;
  }
}
