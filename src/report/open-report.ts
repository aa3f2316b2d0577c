import { DEFAULT_NAME } from '../engine/commands/command-builder.js';
import { snapshotByGroup } from '../engine/outline/report-lines.js';
import type { ViewReader } from '../engine/read/view-reader.js';
import type { RowSnapshot } from '../engine/storage/row-snapshot.js';
import { sheetColumns } from './sheet-columns.js';
import { type SheetOptions, type SheetPlan, planSheet } from './sheet-plan.js';
import { filtersInWords, orderInWords } from './view-in-words.js';

export interface ReportOptions extends SheetOptions {
  readonly title: string | undefined;
  /** The text of the view's `match`, as it was typed. */
  readonly matchText: string | undefined;
}

/** All that a report shows, at one version. */
export interface Report {
  readonly title: string;
  /** What stands under the title: each a name, and its lines. */
  readonly facts: readonly (readonly [string, readonly string[]])[];
  readonly plan: SheetPlan;
  /** The most cells that a row may have, shown or not. */
  readonly width: number;
  readonly version: number;
  /** The caller must release it. */
  readonly snapshot: RowSnapshot;
}

export function openReport(view: ViewReader, options: ReportOptions): Report {
  const { title, matchText } = options;
  const { query, version } = view;
  const columns = sheetColumns(view);
  const plan = planSheet(columns, options);
  const labels = new Map(columns.map(({ name, label }) => [name, label]));
  const labelOf = (column: string): string => labels.get(column) ?? column;
  const facts: Report['facts'] = [
    ['Rows where', filtersInWords(view, labelOf, matchText).map((words, at) => (at === 0 ? words : `and ${words}`))],
    ['Computed', (query.computed ?? []).map(({ name, expression }) => `${labelOf(name)} = ${expression}`)],
    ['Grouped by', inTurn(plan.levels.map(({ label }) => label))],
    ['Sorted by', plan.grouping.depth > options.by.length ? inTurn(orderInWords(view, labelOf)) : []],
    ['As of', [`${new Date().toISOString().slice(0, 16).replace('T', ' ')} UTC, version ${version}`]],
  ];
  return {
    title: title ?? (query.view === DEFAULT_NAME ? query.table : `${query.table}: ${query.view}`),
    facts: facts.filter(([, lines]) => lines.length > 0),
    plan,
    width: columns.length,
    version,
    // Last, since all before it may have to wait for an index, and then runs again.
    snapshot: snapshotByGroup(view, options.by),
  };
}

function inTurn(names: readonly string[]): string[] {
  return names.length === 0 ? [] : [names.join(', then ')];
}
