import type { ExactSum } from '../totals/exact-sum.js';

/** Adds all of `source` with no rounding: it is taken apart into doubles, and put together again. */
export function addSum(target: ExactSum, source: ExactSum): void {
  const parts: number[] = [];
  for (let rest = source.value(); rest !== 0; rest = source.value()) {
    const part = Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, rest));
    parts.push(part);
    source.add(-part);
  }
  for (const part of parts) {
    source.add(part);
    target.add(part);
  }
}
