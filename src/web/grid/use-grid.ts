import type { RefObject } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Screen } from '../state/screen.js';
import { ROW_ID, type TableColumn } from '../values/columns.js';
import { isTimeFormat, namesThings } from '../values/display.js';
import { type Cursor, type Extent, HEADER_ROW } from './cursor.js';
import { LoadedLines } from './loaded-lines.js';
import { type ColumnLayout, type Resizing, useColumnLayout } from './use-column-layout.js';
import { type ColumnScroll, useColumnScroll } from './use-column-scroll.js';
import { type LineSource, type Wanted, useLines } from './use-lines.js';
import { ROW_PX, type RowScroll, useRowScroll } from './use-row-scroll.js';
import { type Selection, useSelection } from './use-selection.js';
import { wantedRange } from './wanted-range.js';

/** What the grid shows, and where. */
export interface GridState {
  readonly screen: Screen;
  readonly scroller: RefObject<HTMLDivElement | null>;
  readonly source: LineSource;
  readonly loaded: LoadedLines;
  readonly layout: ColumnLayout;
  readonly rows: RowScroll & { readonly first: number; readonly end: number };
  readonly columns: ColumnScroll;
  readonly extent: Extent;
  readonly selection: Selection;
  readonly setResizing: (resizing: Resizing | undefined) => void;
  /** Scrolls as little as it takes to show a cell. */
  readonly reveal: (cell: Cursor) => void;
  readonly focus: () => void;
}

const AT_FIRST: Wanted = { range: { offset: 0, limit: 0, only: [] }, totalled: [] };

export function useGrid(screen: Screen): GridState {
  const scroller = useRef<HTMLDivElement>(null);
  // What is fetched depends on the layout, and the layout on what was fetched.
  const [wanted, setWanted] = useState(AT_FIRST);
  const [resizing, setResizing] = useState<Resizing>();
  const source = useLines(screen, wanted);
  const loaded = useMemo(() => new LoadedLines(source.result), [source.result]);
  const scroll = useRowScroll(scroller, loaded.count);
  const { top, bodyHeight, scrollTo } = scroll;
  const layout = useColumnLayout(screen, source, scroll.viewport.width, resizing);
  const columns = useColumnScroll(scroller, layout);
  const firstRow = Math.floor(top / ROW_PX);
  const rowsPerPage = Math.max(1, Math.floor(bodyHeight / ROW_PX));

  const [firstColumn, lastColumn] = [columns.scrolled[0]?.index ?? 0, columns.scrolled.at(-1)?.index ?? 0];
  const isSum = (screen.state.total ?? 'SUM') === 'SUM';
  const hasTotal = (column: TableColumn): boolean =>
    column.type === 'NUMBER' &&
    !(isSum && (namesThings(column) || isTimeFormat(column.format) || column.format?.style === 'percent'));
  const next: Wanted = {
    range: wantedRange(
      { firstRow, rowsPerPage, firstColumn, lastColumn, pinnedCount: layout.pinnedCount },
      source.columns,
    ),
    totalled: [...columns.pinned, ...columns.scrolled].filter(hasTotal).map(({ name }) => name),
  };
  useLayoutEffect(() => setWanted(next), [JSON.stringify(next)]);
  useLayoutEffect(() => scrollTo(0), [JSON.stringify([screen.query, screen.group])]);

  // The catalog is only polled, but the rows tell at once of a column that it lacks.
  const newColumn = useMemo(() => {
    const known = new Set([ROW_ID, ...screen.columns].map(({ name }) => name));
    return source.result?.lines.flatMap(({ row }) => Object.keys(row?.columns ?? {})).find((name) => !known.has(name));
  }, [source.result, screen.columns]);
  useEffect(() => (newColumn === undefined ? undefined : screen.refreshCatalog()), [newColumn]);

  return {
    screen,
    scroller,
    source,
    loaded,
    layout,
    rows: { ...scroll, first: firstRow, end: Math.min(loaded.count, Math.ceil((top + bodyHeight) / ROW_PX)) },
    columns,
    extent: { rowCount: loaded.count, columnCount: source.columns.length, rowsPerPage },
    selection: useSelection(screen, source, loaded),
    setResizing,
    reveal({ row, column }) {
      columns.reveal(column);
      if (row !== HEADER_ROW) scrollTo(Math.min(Math.max(top, (row + 1) * ROW_PX - bodyHeight), row * ROW_PX));
    },
    focus: () => scroller.current?.focus({ preventScroll: true }),
  };
}
