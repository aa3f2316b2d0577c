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
  /** Whether it looks so: most lines have wide gaps, and some column has a straight edge. */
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
  // A header may be set differently from its cells, so with enough rows those alone tell.
  const isLikely = table.length > 1 && hasWideGaps && (linesUp(table) || (table.length > 3 && linesUp(table.slice(1))));
  return { records, headerAt, isLikely };
}

/** Whether, for some word of the first line but its first, the others have a word that starts or ends there, or none. */
function linesUp([first = '', ...others]: readonly string[]): boolean {
  const isBlank = (text: string, at: number): boolean => (text[at] ?? ' ') === ' ';
  const isEdge = (inside: number, outside: number): boolean =>
    others.some((text) => !isBlank(text, inside)) &&
    others.every((text) => isBlank(text, outside) && (!isBlank(text, inside) || isBlank(text, 2 * inside - outside)));
  const words = Array.from(first.matchAll(/\S+/g)).slice(1, SAMPLED_COLUMNS);
  return words.some(
    ({ 0: { length }, index }) => isEdge(index, index - 1) || isEdge(index + length - 1, index + length),
  );
}
