import { HEAVY_SLICE, LIGHT_SLICE, type Steps, inSlices } from '../steps.js';
import { compareText, unitRank } from '../values/text.js';
import { radixSort } from './radix-sort.js';

const FEWEST_FOR_RADIX = 200;
/** A unit's rank, plus one to keep 0 for "the text has ended", fits 17 bits; three fit a double. */
const UNIT_RANGE = 2 ** 17;
const UNITS_PER_KEY = 3;

/** Positions in the order whose texts agree in their first `depth` units. */
interface Run {
  ids: Int32Array;
  depth: number;
}

/** Each text's rank by code point. Equal texts get equal ranks. */
export function* rankTexts(texts: readonly string[]): Steps<Int32Array> {
  const order = new Int32Array(texts.length);
  for (let id = 0; id < order.length; id++) order[id] = id;
  const runs: Run[] = [{ ids: order, depth: 0 }];
  let sortedSincePause = 0;
  for (let run = runs.pop(); run; run = runs.pop()) {
    if (run.ids.length < FEWEST_FOR_RADIX)
      run.ids.set(Array.from(run.ids).toSorted((a, b) => compareText(texts[a]!, texts[b]!)));
    else yield* splitRun(run, texts, runs);
    sortedSincePause += run.ids.length;
    if (sortedSincePause > HEAVY_SLICE) {
      sortedSincePause = 0;
      yield;
    }
  }
  const ranks = new Int32Array(texts.length);
  yield* inSlices(order.length, LIGHT_SLICE / 8, (from, to) => {
    for (let at = Math.max(1, from); at < to; at++) {
      const [id, previous] = [order[at]!, order[at - 1]!];
      ranks[id] = ranks[previous]! + (texts[id] === texts[previous] ? 0 : 1);
    }
  });
  return ranks;
}

/** Sorts a run by its next few units, and adds the runs that are still tied. */
function* splitRun({ ids, depth }: Run, texts: readonly string[], runs: Run[]): Steps {
  const keys = new Float64Array(ids.length);
  const positions = new Int32Array(ids.length);
  yield* inSlices(ids.length, LIGHT_SLICE / 8, (from, to) => {
    for (let at = from; at < to; at++) {
      keys[at] = packUnits(texts[ids[at]!]!, depth);
      positions[at] = at;
    }
  });
  yield* radixSort(positions, (from, to, run) => run.set(keys.subarray(from, to)));
  const unsorted = ids.slice();
  let start = 0;
  yield* inSlices(ids.length, LIGHT_SLICE / 8, (from, to) => {
    for (let at = from; at < to; at++) {
      ids[at] = unsorted[positions[at]!]!;
      const key = keys[positions[at]!]!;
      if (at + 1 < ids.length && keys[positions[at + 1]!] === key) continue;
      const textsGoOn = key % UNIT_RANGE !== 0;
      if (at > start && textsGoOn) runs.push({ ids: ids.subarray(start, at + 1), depth: depth + UNITS_PER_KEY });
      start = at + 1;
    }
  });
}

function packUnits(text: string, depth: number): number {
  let key = 0;
  for (let at = depth; at < depth + UNITS_PER_KEY; at++) {
    key = key * UNIT_RANGE + (at < text.length ? unitRank(text, at) + 1 : 0);
  }
  return key;
}
