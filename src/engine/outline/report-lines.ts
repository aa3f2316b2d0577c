import { keyOfCell } from '../indexes/equality-key.js';
import type { KeyPart } from '../indexes/grouping.js';
import { EVERY_ROW, type ViewReader } from '../read/view-reader.js';
import { RowSnapshot } from '../storage/row-snapshot.js';
import { ExactSum } from '../totals/exact-sum.js';
import { toCell } from '../values/cell.js';
import type { Json, Row } from '../values/json.js';
import { valueIn } from '../values/row.js';
import { levelsOf } from './levels.js';
import type { OutlineQuery } from './outline-query.js';
import { reportOrder } from './report-order.js';

/** A path has the cells that the group's first row has in the columns grouped by. */
export type ReportLine =
  | { readonly kind: 'heading'; readonly path: readonly Json[] }
  | { readonly kind: 'row'; readonly row: Row }
  | {
      readonly kind: 'total';
      readonly path: readonly Json[];
      readonly count: number;
      /** One for each totalled column. Null if it is too large for a double. */
      readonly sums: readonly (number | null)[];
    }
  /** Stands for a row that `depth` leaves out, so that the reader can pause. */
  | { readonly kind: 'skipped' };

export interface ReportGrouping extends Pick<OutlineQuery, 'by' | 'depth'> {
  readonly totalled: readonly string[];
}

interface OpenGroup {
  readonly part: KeyPart;
  readonly path: readonly Json[];
  readonly sums: readonly ExactSum[];
  count: number;
}

const SKIPPED: ReportLine = { kind: 'skipped' };

/** All of a view's rows in the order of its outline. The caller must release it. */
export function snapshotByGroup(view: ViewReader, by: readonly string[]): RowSnapshot {
  const selection = view.selection();
  if (!selection || by.length === 0) return view.snapshot(EVERY_ROW);
  const { list } = reportOrder(view, selection, levelsOf(view, by));
  return new RowSnapshot(view.store, list.slice(0, Infinity), view.projection);
}

/**
 * An outline as it is printed: each group's heading, its rows, and then its total, with the grand total
 * last. The totals come from the rows of `snapshotByGroup` alone, so they show its version.
 */
export function* reportLines(rows: Iterable<Row>, { by, depth, totalled }: ReportGrouping): Generator<ReportLine> {
  const shown = by.slice(0, depth);
  const begin = (part: KeyPart, path: Json[]): OpenGroup => ({
    part,
    path,
    sums: totalled.map(() => new ExactSum()),
    count: 0,
  });
  const open = [begin(null, [])];
  for (const row of rows) {
    for (const [above, column] of shown.entries()) {
      const cell = valueIn(row.columns, column) ?? null;
      const part = keyOfCell(toCell(cell)) ?? null;
      if (open[above + 1]?.part === part) continue;
      while (open.length > above + 1) yield totalOf(open.pop()!);
      const path = [...open[above]!.path, cell];
      open.push(begin(part, path));
      yield { kind: 'heading', path };
    }
    for (const group of open) group.count++;
    for (const [at, column] of totalled.entries()) {
      const cell = valueIn(row.columns, column);
      if (typeof cell === 'number') for (const group of open) group.sums[at]!.add(cell);
    }
    yield depth > by.length ? { kind: 'row', row } : SKIPPED;
  }
  while (open.length > 0) yield totalOf(open.pop()!);
}

function totalOf({ path, count, sums }: OpenGroup): ReportLine {
  const values = sums.map((sum) => sum.value());
  return { kind: 'total', path, count, sums: values.map((sum) => (Number.isFinite(sum) ? sum : null)) };
}
