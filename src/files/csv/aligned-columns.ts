import { badInput } from '../../engine/errors.js';
import type { Steps } from '../../engine/steps.js';
import { Pace } from '../pace.js';
import type { ReadJob } from '../read-job.js';
import { joined } from '../text/decode.js';
import { CR, LF } from '../text/lines.js';

/** ASCII's unit separator, which takes the place of the spaces between columns. */
export const UNIT_SEPARATOR = '\x1f';
const LONGEST_LINE_BYTES = 65_536;
/** A line that is drawn under a header. */
const RULE = /^[\s+]*[-=─]{3}[-=─+\s]*$/;

/**
 * Rewrites columns that are lined up with spaces as delimited text, line for line. It starts with the
 * header. If every line has as many words as that, each word is a cell; otherwise positions decide.
 */
export function* delimitAligned(bytes: Buffer, firstLine: number, job: ReadJob): Steps<Buffer> {
  const isUsed = new Uint8Array(LONGEST_LINE_BYTES);
  const isUsedBelow = new Uint8Array(LONGEST_LINE_BYTES);
  const wordCounts = new Set<number>();
  let header: string[] | undefined;
  yield* eachLine(bytes, firstLine, (text) => {
    if (text === '') return;
    wordCounts.add(wordsOf(text).length);
    const characters = Array.from(text);
    for (const [at, character] of characters.entries()) {
      if (character === ' ') continue;
      isUsed[at] = 1;
      if (header) isUsedBelow[at] = 1;
    }
    header ??= characters;
  });

  const starts = wordCounts.size > 1 ? columnStarts(header!, isUsed, isUsedBelow, job) : undefined;
  const parts: Buffer[] = [];
  let pending = '';
  yield* eachLine(
    bytes,
    firstLine,
    (text) => {
      const characters = starts && Array.from(text);
      const within = starts?.filter((start) => start < characters!.length);
      const cells = within?.map((start, at) =>
        characters!
          .slice(start, starts![at + 1])
          .join('')
          .trim(),
      );
      // A line that ends early has empty cells, not too few.
      const padding = within && text !== '' ? UNIT_SEPARATOR.repeat(starts!.length - within.length) : '';
      job.charge(Buffer.byteLength(text) + padding.length + 1);
      pending += `${(cells ?? wordsOf(text)).join(UNIT_SEPARATOR)}${padding}\n`;
      if (pending.length < LONGEST_LINE_BYTES) return;
      parts.push(Buffer.from(pending));
      pending = '';
    },
    starts?.length,
  );
  return yield* joined([...parts, Buffer.from(pending)], job);
}

/** A column starts after a position that is blank in every line, unless that is a space inside a name or a cell. */
function columnStarts(header: readonly string[], isUsed: Uint8Array, isUsedBelow: Uint8Array, job: ReadJob): number[] {
  const starts: number[] = [];
  const end = isUsed.lastIndexOf(1);
  for (let from = isUsed.indexOf(1), lastEnd = 0; from >= 0 && from <= end; from = isUsed.indexOf(1, lastEnd)) {
    let to = from;
    while (isUsed[to] === 1) to++;
    const name = header.slice(from, to).join('').trim();
    if (name.includes('  ')) {
      throw badInput(
        `The columns under ${JSON.stringify(name.slice(0, 80))} do not line up, and the lines differ in their number of words. Line them up, or leave out a title or a footer with ${job.options.spell('skipLines', 'LINES')}.`,
      );
    }
    const continues = from === lastEnd + 1 && (name === '' || !isUsedBelow.subarray(from, to).includes(1));
    if (starts.length === 0 || !continues) starts.push(from);
    lastEnd = to;
  }
  return starts;
}

export function wordsOf(line: string): string[] {
  return line.trim().split(/[ \t]+/);
}

/** Visits each line's text. A blank line or a rule is empty. */
export function* eachLine(
  bytes: Buffer,
  firstLine: number,
  visit: (text: string, line: number) => void,
  unitsPerLine: number = 1,
): Steps {
  const pace = new Pace();
  for (let from = 0, line = firstLine; from < bytes.length; line++) {
    let to = from;
    while (to < bytes.length && to - from < LONGEST_LINE_BYTES && bytes[to] !== LF && bytes[to] !== CR) to++;
    if (to - from === LONGEST_LINE_BYTES) throw badInput(`Line ${line} is too long for columns that are lined up.`);
    // Text that is copied from a web page is padded with no-break spaces.
    const text = bytes
      .toString('utf8', from, to)
      .trimEnd()
      .replaceAll(/[ \u00a0]{2,}/g, (run) => ' '.repeat(run.length));
    visit(RULE.test(text) ? '' : text, line);
    if (pace.isDue(unitsPerLine + ((to - from) >>> 2))) yield;
    from = to + (bytes[to] === CR && bytes[to + 1] === LF ? 2 : 1);
  }
}
