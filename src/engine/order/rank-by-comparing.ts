import type { Steps } from '../steps.js';
import type { TextComparator } from './natural.js';

/** Work is counted in characters, and a comparison costs this many besides. */
const WORK_PER_COMPARISON = 200;
const WORK_BETWEEN_PAUSES = 1_000_000;

/** Each text's rank under `compare`, by a merge sort that pauses. Texts that compare equal get equal ranks. */
export function* rankByComparing(texts: readonly string[], compare: TextComparator): Steps<Int32Array> {
  const count = texts.length;
  let work = 0;
  const compareIds = (a: number, b: number): number => {
    work += WORK_PER_COMPARISON + texts[a]!.length + texts[b]!.length;
    return compare(texts[a]!, texts[b]!);
  };
  const isPauseDue = (): boolean => {
    if (work < WORK_BETWEEN_PAUSES) return false;
    work = 0;
    return true;
  };

  let order = new Int32Array(count);
  let merged = new Int32Array(count);
  for (let id = 0; id < count; id++) order[id] = id;
  for (let width = 1; width < count; width *= 2) {
    for (let start = 0; start < count; start += 2 * width) {
      const middle = Math.min(count, start + width);
      const end = Math.min(count, middle + width);
      // Texts often arrive in order, as numbered names do.
      const overlaps = middle < end && (width < 4 || compareIds(order[middle - 1]!, order[middle]!) > 0);
      for (let at = start, left = start, right = middle; at < end; at++) {
        const takesRight = left === middle || (overlaps && right < end && compareIds(order[left]!, order[right]!) > 0);
        merged[at] = order[takesRight ? right++ : left++]!;
        work++;
        if (isPauseDue()) yield;
      }
    }
    [order, merged] = [merged, order];
  }

  const ranks = new Int32Array(count);
  for (let at = 1; at < count; at++) {
    ranks[order[at]!] = ranks[order[at - 1]!]! + Number(compareIds(order[at - 1]!, order[at]!) !== 0);
    if (isPauseDue()) yield;
  }
  return ranks;
}
