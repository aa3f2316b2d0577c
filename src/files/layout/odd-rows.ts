import type { Steps } from '../../engine/steps.js';
import { type ReadJob, capitalised } from '../read-job.js';
import type { LineRange } from '../read-options.js';
import type { Sketch } from './sketch.js';
import { skipOption } from './skip-lines.js';

/** So many rows from the start show what the data is like, and so many at either end may be something else. */
export const SAMPLED_ROWS = 50;
export const EDGE_ROWS = 12;

const TOTALS =
  /^((grand |sub-? ?)?total(s|es?|t)?( (g[eé]n[eé]rale?|geral|complessivo))?|(eind)?totaal|sum(me|ma)?|(ins)?gesamt(summe|ergebnis)?|razem|итого|всего|(clos|open|end|beginn)ing balance)( ?:.*| \(.*\))?$/i;
/** What Markdown and the shells of databases draw under the header. */
const RULE = /^:?[-=+]{3,}:?$/;

/**
 * Notes rows of units, totals or remarks at either end of the data, with the option that skips them.
 * They are never left out unasked. `sample` has the first rows and the last.
 */
export function* noteOddRows(
  sample: readonly Sketch[],
  columnCount: number,
  lastLine: number | Steps<number>,
  { options, notes, unit }: ReadJob,
): Steps {
  const { top, bottom } = findOddRows(sample, columnCount);
  const odd = [...top, ...bottom];
  if (odd.length === 0) return;
  const end = 1 + (typeof lastLine === 'number' ? lastLine : bottom.length > 0 ? yield* lastLine : 0);
  const spanOf = (rows: readonly Sketch[], zero: number): LineRange[] =>
    rows.length > 0 ? [[rows[0]!.line - zero, rows.at(-1)!.lastLine - zero]] : [];
  const option = skipOption(options, [...spanOf(top, 0), ...spanOf(bottom, end)]);

  const isOne = odd.length === 1;
  const subject = `${capitalised(unit)}${isOne ? '' : 's'} ${odd.map(({ line }) => line).join(', ')} ${isOne ? 'looks' : 'look'}`;
  const isTotals = isOne && isTotalsRow(odd[0]!);
  const finding = `${subject} like ${isTotals ? 'a row of totals' : 'units, totals or remarks, not data'}.`;
  const kept = isTotals
    ? 'It was kept as a row, so sums will count it'
    : isOne
      ? 'It was kept as a row'
      : 'They were kept as rows';
  const fix = `To leave ${isOne ? 'it' : 'them'} out, give ${option}.`;
  const names = top.findLast(({ kinds }) => kinds.length === columnCount && kinds.every((kind) => kind === 'label'));
  const asHeader = names
    ? ` If ${unit} ${names.line} names the columns, give ${options.spell('header', String(names.line))}.`
    : '';
  notes.add(`${finding} ${kept}. ${fix}${asHeader}`);
  notes.advice = `${finding} ${fix}`;
}

function findOddRows(sample: readonly Sketch[], columnCount: number): { top: Sketch[]; bottom: Sketch[] } {
  const countIn = (at: number, test: (row: Sketch, at: number) => boolean): number =>
    sample.filter((row) => test(row, at)).length;
  const sampledColumns = Math.max(0, ...sample.map(({ cells }) => cells.length));
  const typed = Array.from({ length: sampledColumns }, (_, at) => at).filter(
    (at) => countIn(at, hasValue) >= Math.max(1, countIn(at, hasLabel)),
  );
  const clashes = (row: Sketch): boolean => typed.some((at) => hasLabel(row, at));
  const isRemark = (row: Sketch): boolean =>
    row.filled === 1 && hasLabel(row, 0) && (row.length < columnCount || row.cells[0]!.split(' ').length > 3);
  const isOdd = (row: Sketch): boolean =>
    row.width > columnCount ||
    isTotalsRow(row) ||
    (row.filled > 0 && row.cells.every((cell) => cell === '' || RULE.test(cell))) ||
    (typed.length > 0 && (clashes(row) || isRemark(row)) && !typed.some((at) => hasValue(row, at)));

  const firstData = sample.findIndex((row) => !isOdd(row));
  if (firstData < 0 || firstData > EDGE_ROWS) return { top: [], bottom: [] };
  const tail = sample.slice(Math.max(firstData + 1, sample.length - EDGE_ROWS));
  const before = (at: number): Sketch => sample[sample.length - tail.length + at - 1]!;
  // Under a blank line, less is enough. The first row of the tail may follow rows that are not in the sample.
  const gapAt = tail.findIndex((row, at) => (at > 0 || tail.length < EDGE_ROWS) && row.line > before(at).lastLine + 1);
  // Sums often have no label: theirs is the last row, and the only one that has nothing but values.
  const last = sample.at(-1)!;
  const isBareSums = (row: Sketch): boolean =>
    row === last &&
    sample.length > 2 &&
    !row.kinds.includes('label') &&
    row.kinds[0] === 'empty' &&
    countIn(0, ({ kinds }) => kinds[0] === 'empty') === 1;
  const lastData = tail.findLastIndex(
    (row, at) => !isOdd(row) && !isBareSums(row) && !(gapAt >= 0 && at >= gapAt && clashes(row)),
  );
  return { top: sample.slice(0, firstData), bottom: tail.slice(lastData + 1) };
}

function hasLabel({ forms }: Sketch, at: number): boolean {
  return forms[at] === 'label';
}

function hasValue({ kinds, forms }: Sketch, at: number): boolean {
  return kinds[at] === 'value' && forms[at] !== 'null' && forms[at] !== 'placeholder' && forms[at] !== 'address';
}

function isTotalsRow({ cells, kinds }: Sketch): boolean {
  return TOTALS.test(cells[kinds.indexOf('label')] ?? '') && (kinds.includes('value') || cells.length === 1);
}
