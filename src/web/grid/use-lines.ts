import { useMemo } from 'preact/hooks';
import type { Json } from '../../client/index.js';
import { type LineRange, type Lines, type Outline, outlineQuery, rowLinesQuery } from '../api/lines.js';
import { type Figures, TOTALS, totalsQuery } from '../api/live-queries.js';
import { readOnce } from '../api/live-query.js';
import { MOST_PIVOT_COLUMNS, PIVOT_TOTAL, pivotFooterQuery } from '../api/pivot.js';
import type { Screen } from '../state/screen.js';
import { type Live, useLive } from '../state/use-live.js';
import { useWindow } from '../state/use-window.js';
import { keyText } from '../values/cell-text.js';
import { ROW_ID, type TableColumn, labelOf } from '../values/columns.js';
import { displayOf } from '../values/display.js';
import { formatCount } from '../values/format.js';

/** What the grid needs for the part of it that is on screen. */
export interface Wanted {
  readonly range: LineRange;
  readonly totalled: readonly string[];
}

export interface LineSource extends Live<Lines> {
  /** The first is that of the row ids and group names. */
  readonly columns: readonly TableColumn[];
  readonly totals: Live<Figures>;
  readonly totalsLabel: string;
  readonly isPivot: boolean;
  /** Says so if columns are left out. */
  readonly note: string | undefined;
  /** Undefined for a group that cannot be opened. */
  readonly isOpen: (path: readonly Json[]) => boolean | undefined;
  readonly toggle: (path: readonly Json[]) => void;
  /** Fetches lines that may be outside the window. */
  readonly read: (range: LineRange) => Promise<Lines>;
}

/** Each total costs the server an index, so columns that only fly past get none. */
const TOTALS_DELAY_MS = 200;
const MOST_STYLED_COLUMNS = 100;

/** The grid's lines, whether they are plain rows, groups or a pivot. */
export function useLines(screen: Screen, { range, totalled: onScreen }: Wanted): LineSource {
  const { server, query, state, group: by, visibleColumns } = screen;
  const { total = 'SUM', depth = by.length } = state;
  const measure = { column: state.pivotColumn, total };
  const pivot = by.length > 0 && state.pivot !== undefined ? { by: state.pivot, measure } : undefined;
  const styled = visibleColumns.flatMap(({ name, hasStyle }) => (hasStyle ? name : [])).slice(0, MOST_STYLED_COLUMNS);
  const totalled = onScreen.filter((name) => screen.columns.some((column) => column.name === name));

  const levels = pivot ? by.length : by.length + 1;
  const toggled = (state.toggled ?? []).filter((path) => path.length > 0 && path.length < levels);
  const toggledBeside = (path: readonly Json[]): (readonly Json[])[] =>
    toggled.filter((other) => JSON.stringify(other) !== JSON.stringify(path));
  const isToggled = (path: readonly Json[]): boolean => toggledBeside(path).length < toggled.length;
  const outline: Outline | undefined =
    by.length > 0 ? { by, depth: Math.min(depth, levels), toggled, totalled, total, styled, pivot } : undefined;

  const rows = useWindow(server, outline ? undefined : { ...query, styles: styled }, range);
  const groups = useLive(server, outline && outlineQuery(query, outline, range));
  const hasTotals = !pivot && totalled.length > 0;
  const totals = useLive(server, hasTotals ? totalsQuery(query, totalled, total) : undefined, TOTALS_DELAY_MS);
  const footer = useLive(server, pivot && pivotFooterQuery(query, pivot.by, measure));

  const keys = footer.result?.keys;
  const columns = useMemo(
    () => [
      outline ? { ...ROW_ID, label: by.map((name) => labelOf(screen.columns, name)).join(' › ') } : ROW_ID,
      ...(pivot ? pivotColumns(screen, keys ?? []) : visibleColumns),
    ],
    [visibleColumns, JSON.stringify([by, pivot, keys])],
  );
  const keyCount = footer.result?.keyCount ?? 0;

  return {
    ...(outline ? groups : rows),
    columns,
    totals: pivot ? { ...footer, result: footer.result?.figures } : totals,
    totalsLabel: pivot && measure.column === undefined ? 'Count' : TOTALS[total].label,
    isPivot: pivot !== undefined,
    note:
      keyCount > MOST_PIVOT_COLUMNS ? `The first ${MOST_PIVOT_COLUMNS} of ${formatCount(keyCount)} columns` : undefined,
    isOpen: (path) => (path.length < levels ? path.length < depth !== isToggled(path) : undefined),
    toggle(path) {
      const paths = isToggled(path) ? toggledBeside(path) : [...toggled, path];
      screen.update({ toggled: paths.length > 0 ? paths : undefined }, 'replace');
    },
    read: (lines) => readOnce(server, outline ? outlineQuery(query, outline, lines) : rowLinesQuery(query, lines)),
  };
}

function pivotColumns({ columns, state }: Screen, keys: readonly Json[]): TableColumn[] {
  const across = columns.find(({ name }) => name === state.pivot);
  const format = columns.find(({ name }) => name === state.pivotColumn)?.format;
  const figures = (name: string, label: string): TableColumn => ({
    name,
    label,
    type: 'NUMBER',
    isComputed: true,
    format,
  });
  return [
    figures(PIVOT_TOTAL, 'All'),
    ...keys.map((key) => figures(JSON.stringify(key), (across && displayOf(across)(key)) || keyText(key))),
  ];
}
