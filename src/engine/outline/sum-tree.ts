import { ExactSum } from '../totals/exact-sum.js';

/** Adds the numbers at positions `from` up to `to` of a list to `sum`. */
export type AddRange = (sum: ExactSum, from: number, to: number) => void;

/** Neighbouring positions. One with no parts is a run, whose numbers only the list knows. */
interface Span {
  size: number;
  readonly sum: ExactSum;
  readonly parts: Span[] | undefined;
}

const RUN_SIZE = 48;
const MOST_PARTS = 16;
const BYTES_PER_RUN = 340;

/**
 * Exact sums of the first so many numbers of a list, in about log n. It is a B-tree of sizes and
 * sums, and holds no numbers. The list's owner tells it of each that comes or goes.
 */
export class SumTree {
  readonly #addRange: AddRange;
  #root: Span = spanOf([]);
  #runCount = 0;

  constructor(addRange: AddRange) {
    this.#addRange = addRange;
  }

  /** How many positions it covers, from the first. */
  get size(): number {
    return this.#root.size;
  }

  get bytes(): number {
    return this.#runCount * BYTES_PER_RUN;
  }

  /** Covers one more run of a list of this length. */
  extend(length: number): void {
    const run = this.#run(this.size, Math.min(length, this.size + RUN_SIZE));
    this.#append(this.#root, run);
    this.#splitRoot();
  }

  /** The list must have the number already. */
  insert(position: number, value: number): void {
    if (this.size === 0) return this.extend(1);
    this.#change(this.#root, 0, position, 1, value);
    this.#splitRoot();
  }

  remove(position: number, value: number): void {
    this.#change(this.#root, 0, position, -1, -value);
  }

  sumOfFirst(count: number): ExactSum {
    const sum = new ExactSum();
    let start = 0;
    for (let parts = this.#root.parts; parts && start < count;) {
      let at = 0;
      for (; at < parts.length && start + parts[at]!.size <= count; at++) {
        sum.addSum(parts[at]!.sum);
        start += parts[at]!.size;
      }
      parts = parts[at]?.parts;
    }
    this.#addRange(sum, start, count);
    return sum;
  }

  #append(span: Span, run: Span): void {
    const parts = span.parts!;
    const last = parts.at(-1);
    span.size += run.size;
    span.sum.addSum(run.sum);
    if (!last?.parts) return void parts.push(run);
    this.#append(last, run);
    if (last.parts.length > MOST_PARTS) parts.splice(-1, 1, ...halvesOf(last.parts));
  }

  #change(span: Span, spanStart: number, position: number, growth: 1 | -1, amount: number): void {
    span.size += growth;
    span.sum.add(amount);
    const { parts } = span;
    if (!parts) return;
    let at = 0;
    let start = spanStart;
    while (at < parts.length - 1 && start + parts[at]!.size <= position) start += parts[at++]!.size;
    const part = parts[at]!;
    this.#change(part, start, position, growth, amount);
    if (growth < 0) this.#shrink(parts, at);
    else if (part.parts && part.parts.length > MOST_PARTS) parts.splice(at, 1, ...halvesOf(part.parts));
    else if (!part.parts && part.size > 2 * RUN_SIZE) {
      this.#runCount--;
      parts.splice(at, 1, this.#run(start, start + RUN_SIZE), this.#run(start + RUN_SIZE, start + part.size));
    }
  }

  /** Drops a part that is empty, and lets a neighbour take over a short run. */
  #shrink(parts: Span[], at: number): void {
    const part = parts[at]!;
    const neighbour = parts[at + 1] ?? parts[at - 1];
    if (part.size > 0) {
      if (part.parts || !neighbour || part.size + neighbour.size > RUN_SIZE) return;
      neighbour.size += part.size;
      neighbour.sum.addSum(part.sum);
    }
    if (!part.parts) this.#runCount--;
    parts.splice(at, 1);
  }

  #splitRoot(): void {
    if (this.#root.parts!.length > MOST_PARTS) this.#root = spanOf(halvesOf(this.#root.parts!));
  }

  #run(from: number, to: number): Span {
    const sum = new ExactSum();
    this.#addRange(sum, from, to);
    this.#runCount++;
    return { size: to - from, sum, parts: undefined };
  }
}

function spanOf(parts: Span[]): Span {
  const span = { size: 0, sum: new ExactSum(), parts };
  for (const part of parts) {
    span.size += part.size;
    span.sum.addSum(part.sum);
  }
  return span;
}

function halvesOf(parts: readonly Span[]): Span[] {
  const half = parts.length >> 1;
  return [spanOf(parts.slice(0, half)), spanOf(parts.slice(half))];
}
