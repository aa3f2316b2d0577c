import { badInput } from '../../engine/errors.js';
import { LIGHT_SLICE, type Steps } from '../../engine/steps.js';
import type { ReadJob } from '../read-job.js';
import type { LineRange, ReadOptions } from '../read-options.js';
import { CR, LF, endsLine, lineOfOffset } from '../text/lines.js';

const SPACE = 0x20;
/** A spreadsheet saves an empty row as bare delimiters, and DOS ends a file with 0x1a. */
const BLANK_BYTES = new Set(Buffer.from(' \t\r\n,;|\x1a'));

/** The option that skips these lines too. */
export function skipOption({ skipLines, spell }: ReadOptions, more: readonly LineRange[]): string {
  const items = [...skipLines, ...more].map(([first, last]) => (first === last ? first : `${first}..${last}`));
  return spell('skipLines', items.join(','));
}

/** The line that counts as -1: the last that is not blank. */
export function* lastLineOf(bytes: Buffer): Steps<number> {
  let end = bytes.length;
  while (end > 0 && BLANK_BYTES.has(bytes[end - 1]!)) if (--end % LIGHT_SLICE === 0) yield;
  return yield* lineOfOffset(bytes, end);
}

/** Tells whether a line is skipped. It must be asked in ascending order. */
export function skipTest(lastLine: number, { options, unit }: ReadJob): (line: number) => boolean {
  const absolute = (line: number): number => (line < 0 ? lastLine + 1 + line : line);
  const ranges = options.skipLines
    .map((range) => range.map(absolute) as [number, number])
    .toSorted(([a], [b]) => a - b);
  if (ranges.some(([first, last]) => first > lastLine || last < 1))
    throw badInput(`${skipOption(options, [])} does not apply. The file ends with ${unit} ${lastLine}.`);
  let at = 0;
  return (line) => {
    while (at < ranges.length && ranges[at]![1] < line) at++;
    return at < ranges.length && ranges[at]![0] <= line;
  };
}

/** The text with spaces in place of the skipped lines, so that all others keep their numbers. */
export function* blankSkippedLines(bytes: Buffer, job: ReadJob): Steps<Buffer> {
  if (job.options.skipLines.length === 0) return bytes;
  const isSkipped = skipTest(yield* lastLineOf(bytes), job);
  job.charge(bytes.length);
  const copy = Buffer.allocUnsafe(bytes.length);
  for (let at = 0, line = 1, skips = isSkipped(line); at < bytes.length; at++) {
    const byte = bytes[at]!;
    copy[at] = skips && byte !== LF && byte !== CR ? SPACE : byte;
    if (byte <= CR && endsLine(bytes, at)) skips = isSkipped(++line);
    if (at % LIGHT_SLICE === LIGHT_SLICE - 1) yield;
  }
  return copy;
}
