import { checkCount, checkList, checkObject, checkString, isGiven } from '../engine/arguments.js';
import { defaultEngineLimits as limits } from '../engine/limits.js';
import { checkLevels, checkOutlineQuery } from '../engine/outline/outline-query.js';
import { OutlineReader } from '../engine/outline/outline-reader.js';
import { checkWindow } from '../engine/read/view-query.js';
import type { ViewReader } from '../engine/read/view-reader.js';
import type { Totals } from '../engine/totals/totals.js';
import type { Json, Row } from '../engine/values/json.js';
import { type Group, type WindowOptions, WINDOW_FIELDS, byColumn, copyGroup, copyTotals } from './groups.js';

export interface OutlineOptions<Column extends string = string, Running extends string = string> extends WindowOptions {
  /** The levels to show: by default all the groups and no rows. One more shows the rows. */
  depth?: number;
  /** The paths of groups that are open where `depth` would close them, or closed where it would open them. */
  toggled?: readonly (readonly Json[])[];
  /** The columns to total on each line, and in each group of `across`. */
  totals?: readonly Column[];
  /** The columns to add up from the first row of the report through each line's last row. */
  runningSums?: readonly Running[];
  /** Groups each line's rows by these columns, as in a pivot table. */
  across?: readonly string[];
  /** The most groups of `across` on one line. 100 by default. `Infinity` takes all. */
  acrossLimit?: number;
}

export interface OutlineLine<Column extends string = string, Running extends string = string> {
  /** The keys of the line's group, the outermost first. The grand total's is empty. */
  path: Group['key'];
  count: number;
  /** Null on a group's line. */
  row: Row | null;
  totals: Record<Column, Totals>;
  runningSums: Record<Running, number | null>;
  /** Empty without the option `across`. */
  across: Group<Column>[];
}

export interface Outline<Column extends string = string, Running extends string = string> {
  /** All lines, in the window or not. */
  count: number;
  lines: OutlineLine<Column, Running>[];
}

const OUTLINE_FIELDS = [...WINDOW_FIELDS, 'depth', 'toggled', 'totals', 'runningSums', 'across', 'acrossLimit'];

export function readOutline(view: ViewReader, by: unknown, options: unknown): Outline {
  const input = checkObject(options, 'options', OUTLINE_FIELDS);
  const window = checkWindow(input);
  const totals = checkList(input.totals ?? [], 'totals', checkString);
  const runningSums = checkList(input.runningSums ?? [], 'runningSums', checkString);
  const across = isGiven(input.across) ? checkLevels(input.across, 'across', limits) : undefined;
  const acrossLimit = input.acrossLimit === Infinity ? Infinity : checkCount(input.acrossLimit ?? 100, 'acrossLimit');
  const outline = new OutlineReader(view, checkOutlineQuery({ ...input, by }, limits));
  const lines = outline.lines(window).map((line) => ({
    path: line.path,
    count: line.count,
    row: line.row,
    totals: copyTotals(line, totals),
    runningSums: byColumn(runningSums, (column) => line.runningSum(column)),
    across: across ? line.across(across, acrossLimit).map((group) => copyGroup(group, totals)) : [],
  }));
  return { count: outline.count, lines };
}
