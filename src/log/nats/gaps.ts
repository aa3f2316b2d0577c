import type { PartHead, Progress } from './message.js';

/** A writer is seldom more than a few messages behind, so older gaps need only be counted. */
const MOST_GAPS = 1024;

/**
 * The positions that a replica found empty. NATS leaves such a gap when it takes back a message over the
 * account's limit, and also when it loses one. The writers tell the two apart: each says how many positions
 * it found empty, and nobody has read a message that was refused.
 */
export class Gaps {
  /** For each gap, the position after it and the empty positions up to there. The first is where reading began. */
  readonly #steps: Progress[];
  /** The first entry that each writer in format 1 has finished since the first gap. */
  readonly #finishedInFormat1 = new Map<string, number>();

  constructor(start: Progress = { read: 0, skipped: 0 }) {
    this.#steps = [start];
  }

  /** Undefined for a position before those that are remembered. */
  skippedUpTo(position: number): number | undefined {
    return this.#steps.findLast(({ read }) => read <= position)?.skipped;
  }

  add(count: number, before: number): void {
    const skipped = this.#steps.at(-1)!.skipped + count;
    if (this.#steps.push({ read: before, skipped }) > MOST_GAPS) this.#steps.shift();
  }

  /** By how many messages the log that this part's writer read is longer than the one read here. */
  shortfall({ writer, entry, part, parts, read, skipped }: PartHead): number {
    if (read !== undefined && skipped !== undefined) return (this.skippedUpTo(read) ?? skipped) - skipped;
    if (this.#steps.length === 1) return 0;
    // A server in format 1 stops at a gap, and sends an entry only when it has read its last one back.
    if (entry > (this.#finishedInFormat1.get(writer) ?? Infinity)) return 1;
    if (part === parts - 1) this.#finishedInFormat1.set(writer, entry);
    return 0;
  }
}
