import { checkChoice, checkCount, checkList, checkObject, checkString, isGiven } from '../engine/arguments.js';
import { defaultEngineLimits as limits } from '../engine/limits.js';
import type { ReadLine } from '../engine/outline/outline-lines.js';
import { checkLevels, checkOutlineQuery } from '../engine/outline/outline-query.js';
import { OutlineReader } from '../engine/outline/outline-reader.js';
import type { ReadGroup } from '../engine/read/group-reader.js';
import { checkWindow } from '../engine/read/view-query.js';
import type { ViewReader } from '../engine/read/view-reader.js';
import type { Totals } from '../engine/totals/totals.js';
import type { Json, Row } from '../engine/values/json.js';
import { type Group, type WindowOptions, WINDOW_FIELDS, recordMaker } from './groups.js';

export interface OutlineOptions<
  Column extends string = string,
  Running extends string = string,
  Figure extends keyof Totals = keyof Totals,
> extends WindowOptions {
  /** The levels to show: by default all the groups and no rows. One more shows the rows. */
  depth?: number;
  /** The paths of groups that are open where `depth` would close them, or closed where it would open them. */
  toggled?: readonly (readonly Json[])[];
  /** The columns to total on each line, and in each group of `across`. */
  totals?: readonly Column[];
  /** Which totals to give. By default all, though `min` and `max` cost far more than the others. */
  figures?: readonly Figure[];
  /** The columns to add up from the first row of the report through each line's last row. */
  runningSums?: readonly Running[];
  /** Groups each line's rows by these columns, as in a pivot table. */
  across?: readonly string[];
  /** The most groups of `across` on one line. 100 by default. `Infinity` takes all. */
  acrossLimit?: number;
}

export interface OutlineLine<
  Column extends string = string,
  Running extends string = string,
  Figure extends keyof Totals = keyof Totals,
> {
  /** The keys of the line's group, the outermost first. The grand total's is empty. */
  path: Group['key'];
  count: number;
  /** Null on a group's line. */
  row: Row | null;
  totals: Record<Column, Pick<Totals, Figure>>;
  runningSums: Record<Running, number | null>;
  /** Empty without the option `across`. */
  across: Group<Column, Figure>[];
}

export interface Outline<
  Column extends string = string,
  Running extends string = string,
  Figure extends keyof Totals = keyof Totals,
> {
  /** All lines, in the window or not. */
  count: number;
  lines: OutlineLine<Column, Running, Figure>[];
}

const FIGURES = ['count', 'sum', 'average', 'min', 'max'] as const;
const OUTLINE_FIELDS = [
  ...WINDOW_FIELDS,
  'depth',
  'toggled',
  'totals',
  'figures',
  'runningSums',
  'across',
  'acrossLimit',
];

export function readOutline(view: ViewReader, by: unknown, options: unknown): Outline {
  const input = checkObject(options, 'options', OUTLINE_FIELDS);
  const window = checkWindow(input);
  const copy = copierOf(
    checkList(input.figures ?? FIGURES, 'figures', (item, name) => checkChoice(item, name, FIGURES)),
  );
  const totalsOf = recordMaker(
    checkList(input.totals ?? [], 'totals', checkString),
    (group: Pick<ReadGroup, 'totals'>, column) => copy(group.totals(column)),
  );
  const runningSumsOf = recordMaker(
    checkList(input.runningSums ?? [], 'runningSums', checkString),
    (line: ReadLine, column) => line.runningSum(column),
  );
  const across = isGiven(input.across) ? checkLevels(input.across, 'across', limits) : undefined;
  const acrossLimit = input.acrossLimit === Infinity ? Infinity : checkCount(input.acrossLimit ?? 100, 'acrossLimit');
  const outline = new OutlineReader(view, checkOutlineQuery({ ...input, by }, limits));
  const lines = outline.lines(window).map((line) => ({
    path: line.path,
    count: line.count,
    row: line.row,
    totals: totalsOf(line),
    runningSums: runningSumsOf(line),
    across: across
      ? line
          .across(across, acrossLimit)
          .map((group) => ({ key: group.key, count: group.count, totals: totalsOf(group) }))
      : [],
  }));
  return { count: outline.count, lines };
}

/** Reads only the figures that are wanted. Naming each one is several times faster than a loop over them. */
function copierOf(figures: readonly (keyof Totals)[]): (totals: Totals) => Totals {
  const [count, sum, average, min, max] = FIGURES.map((figure) => figures.includes(figure));
  return (totals) => {
    const copy = {} as Totals;
    if (count) copy.count = totals.count;
    if (sum) copy.sum = totals.sum;
    if (average) copy.average = totals.average;
    if (min) copy.min = totals.min;
    if (max) copy.max = totals.max;
    return copy;
  };
}
