import { badInput, quote } from '../engine/errors.js';
import type { ReportGrouping } from '../engine/outline/report-lines.js';
import { pickColumns } from '../files/write/pick-columns.js';
import { type SheetColumn, isAmount } from './sheet-columns.js';

/** What a report and a grouped export are both asked for. */
export interface SheetOptions {
  /** These alone, in this order. With none, all. */
  readonly columns: readonly string[];
  readonly by: readonly string[];
  /** With none, the columns that hold amounts. */
  readonly totals: readonly string[];
  /** By default, every level and the rows. */
  readonly depth: number | undefined;
}

export interface SheetPlan {
  /** The columns grouped by, as far as they are shown. */
  readonly levels: readonly SheetColumn[];
  /** The other columns. With no rows to show, only the totalled ones. */
  readonly columns: readonly SheetColumn[];
  readonly grouping: ReportGrouping;
}

export function planSheet(all: readonly SheetColumn[], options: SheetOptions): SheetPlan {
  const { by, depth = by.length + 1 } = options;
  const pick = (names: readonly string[]): SheetColumn[] =>
    pickColumns(all, names, (name) => ({ name, type: 'EMPTY', label: name, isNaming: false }));
  const levels = pick(by).slice(0, depth);
  const asked = pick(options.totals);
  const clash = options.totals.find((name) => by.includes(name));
  if (clash !== undefined) throw badInput(`${quote(clash)} is given as both by and total. Keep one.`);
  const chosen = options.columns.length > 0 ? pick(options.columns) : all;
  const columns = new Map([...chosen, ...asked].map((column) => [column.name, column]));
  for (const name of by) columns.delete(name);
  const totals = new Set(options.totals);
  const totalled = [...columns.values()].filter((column) =>
    totals.size > 0 ? totals.has(column.name) : isAmount(column),
  );
  return {
    levels,
    columns: depth > by.length ? [...columns.values()] : totalled,
    grouping: { by, depth, totalled: totalled.map(({ name }) => name) },
  };
}
