import type { Steps } from '../../engine/steps.js';
import { findHeader } from '../layout/find-header.js';
import { SAMPLED_COLUMNS, type Sketch, sketchOf } from '../layout/sketch.js';
import type { ReadJob } from '../read-job.js';
import { eachLine, wordsOf } from './aligned-columns.js';

const SAMPLED_BYTES = 32_768;
const SAMPLED_LINES = 100;

/** The start of a file, taken for columns that are lined up with spaces. */
export interface AlignedStart {
  readonly records: readonly Sketch[];
  readonly headerAt: number;
  /** Whether it looks so: two spaces part the header's words or the rows' at one position. */
  readonly isLikely: boolean;
}

export function* sampleAligned(bytes: Buffer, firstLine: number, { options }: ReadJob): Steps<AlignedStart> {
  const lines: { text: string; line: number }[] = [];
  yield* eachLine(bytes.subarray(0, SAMPLED_BYTES), firstLine, (text, line) => {
    if (text !== '' && lines.length < SAMPLED_LINES) lines.push({ text, line });
  });
  const isGuessed = typeof options.header !== 'number';
  const commentCount = isGuessed
    ? Math.max(
        0,
        lines.findIndex(({ text }) => !text.startsWith('#')),
      )
    : 0;
  // A title's words have one space between them, and columns mostly more.
  const hasWideGaps = lines.filter(({ text }) => /\S {2,}\S/.test(text)).length * 2 > lines.length;
  const records = lines.map(({ text, line }, at) => {
    const cells = at < commentCount ? [text] : hasWideGaps ? text.trim().split(/ {2,}/) : wordsOf(text);
    return sketchOf(cells.slice(0, SAMPLED_COLUMNS), {
      line,
      lastLine: line,
      length: cells.length,
      width: cells.length,
    });
  });
  const rest = records.slice(commentCount);
  const isHeaderOfWords =
    wordsOf(lines[commentCount]?.text ?? '').length === wordsOf(lines[commentCount + 1]?.text ?? '').length;
  const isFirst = options.header !== undefined || (isHeaderOfWords && rest[1]?.kinds.includes('value'));
  const headerAt = commentCount + (isFirst ? 0 : findHeader(rest));

  const table = lines.slice(headerAt).map(({ text }) => text);
  const partsAll = (at: number): boolean => table.every((text) => (text[at] ?? ' ') === ' ');
  const gaps = Array.from((table[0] ?? '').matchAll(/(?<=\S) +(?=\S)/g)).slice(0, SAMPLED_COLUMNS);
  const linesUp = gaps.some(({ 0: gap, index }) => Array.from(gap, (_, at) => index + at).some(partsAll));
  return { records, headerAt, isLikely: table.length > 1 && hasWideGaps && linesUp };
}
