import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Row } from '../../client/index.js';
import { TOTALS, totalsQuery } from '../api/live-queries.js';
import type { CellEdit } from '../api/writes.js';
import { Message } from '../parts/message.js';
import { StatusBar } from '../parts/status-bar.js';
import type { Screen } from '../state/screen.js';
import { useLive } from '../state/use-live.js';
import { useWindow } from '../state/use-window.js';
import { cellOf, textOf } from '../values/cell-text.js';
import { orderAfterClick } from '../values/order.js';
import { CURSOR_ID } from './cell.js';
import { CellEditor, type OpenCell } from './cell-editor.js';
import { type Cursor, HEADER_ROW, clampCursor, cursorAfterKey } from './cursor.js';
import { BodyRow, HeaderRow, TotalsRow } from './rows.js';
import { useColumnLayout } from './use-column-layout.js';
import { useColumnScroll } from './use-column-scroll.js';
import { ROW_PX, useRowScroll } from './use-row-scroll.js';
import { wantedRange } from './wanted-range.js';

interface Props {
  readonly screen: Screen;
  /** A row to go to. Each new object is gone to once. */
  readonly target: { readonly row: number } | undefined;
  /** Shown when the view has no rows. */
  readonly children: ComponentChildren;
  readonly onEdit: (edit: CellEdit) => void;
  readonly onDelete: (row: Row) => void;
}

const NO_ROWS: readonly Row[] = [];
/** Each total costs the server an index, so columns that only fly past get none. */
const TOTALS_DELAY_MS = 200;

/** The rows of the view. Only those in sight are in the document, and only those near them in memory. */
export function Grid({ screen, target, children, onEdit, onDelete }: Props): VNode {
  const { server, query, columns, order, canWrite, state } = screen;
  const scroller = useRef<HTMLDivElement>(null);
  const live = useWindow(server, query);
  const { rows = NO_ROWS, offset = 0, count = 0, only = null } = live.result ?? {};

  const { top, viewport, bodyHeight, contentHeight, scrollTo } = useRowScroll(scroller, count);
  const layout = useColumnLayout(columns, rows, viewport.width);
  const { shown, contentWidth, reveal } = useColumnScroll(scroller, layout);
  const firstRow = Math.floor(top / ROW_PX);
  const endRow = Math.min(count, Math.ceil((top + bodyHeight) / ROW_PX));
  const rowsPerPage = Math.max(1, Math.floor(bodyHeight / ROW_PX));

  const sight = { firstRow, rowsPerPage, firstColumn: shown[0]?.index ?? 0, lastColumn: shown.at(-1)?.index ?? 0 };
  const range = wantedRange(sight, columns);
  useLayoutEffect(() => live.move(range), [JSON.stringify(range)]);
  useLayoutEffect(() => scrollTo(0), [JSON.stringify(query)]);

  const total = state.total ?? 'SUM';
  const numeric = shown.filter(({ type }) => type === 'NUMBER').map(({ name }) => name);
  const totals = useLive(server, numeric.length > 0 ? totalsQuery(query, numeric, total) : undefined, TOTALS_DELAY_MS);

  // The catalog is only polled, but the rows tell at once of a column that it lacks.
  const known = new Set(columns.map(({ name }) => name));
  const newColumn = rows.flatMap((row) => Object.keys(row.columns)).find((name) => !known.has(name));
  useEffect(() => (newColumn === undefined ? undefined : screen.refreshCatalog()), [newColumn]);

  const extent = { rowCount: count, columnCount: columns.length, rowsPerPage };
  const [placed, setCursor] = useState<Cursor>();
  const cursor = placed && clampCursor(placed, extent);
  const firstInSight = {
    row: firstRow,
    column: shown.find(({ left }) => left >= (scroller.current?.scrollLeft ?? 0) + layout.idWidth)?.index ?? 0,
  };
  const cursorIn = (row: number): number | undefined => (cursor?.row === row ? cursor.column : undefined);
  const [open, setOpen] = useState<OpenCell & { row: number }>();
  const rowAt = (index: number): Row | undefined => rows[index - offset];
  const isLoaded = (column: string): boolean => only?.includes(column) ?? true;
  const focus = (): void => scroller.current!.focus({ preventScroll: true });

  // A row that was just added may be found before the window has heard of it.
  const reached = useRef(target);
  useLayoutEffect(() => {
    if (!target || target === reached.current || target.row >= count) return;
    reached.current = target;
    setCursor({ row: target.row, column: cursor?.column ?? 0 });
    scrollTo((target.row - Math.floor(rowsPerPage / 3)) * ROW_PX);
    focus();
  });

  function sortBy(column: string, { shiftKey, ctrlKey, metaKey }: MouseEvent | KeyboardEvent): void {
    screen.update({ orderBy: orderAfterClick(order, column, shiftKey || ctrlKey || metaKey) });
  }

  function cellAt({ row: index, column: columnIndex }: Cursor): (OpenCell & { row: number }) | undefined {
    const row = rowAt(index);
    const column = shown.find((candidate) => candidate.index === columnIndex);
    if (!row || !column || !isLoaded(column.name)) return undefined;
    return { row: index, rowId: row.rowId, column, before: cellOf(row, column.name) };
  }

  function moveTo(next: Cursor): void {
    setCursor(next);
    if (next.column !== cursor?.column) reveal(next.column);
    if (next.row === HEADER_ROW) return;
    scrollTo(Math.min(Math.max(top, (next.row + 1) * ROW_PX - bodyHeight), next.row * ROW_PX));
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target !== scroller.current) return;
    const from = cursor ?? clampCursor(firstInSight, extent);
    const next = cursorAfterKey(from, event, extent);
    const row = rowAt(from.row);
    const column = columns[from.column];
    if (next) moveTo(next);
    else if (from.row === HEADER_ROW && column && ['Enter', ' '].includes(event.key)) sortBy(column.name, event);
    else if (['Enter', 'F2'].includes(event.key)) setOpen(open ?? cellAt(from));
    else if (['Delete', 'Backspace'].includes(event.key) && row && canWrite) onDelete(row);
    else if (event.key === 'c' && (event.ctrlKey || event.metaKey)) copy(cellAt(from));
    else return;
    event.preventDefault();
  }

  function copy(cell: OpenCell | undefined): void {
    // Pages that are served without TLS from another machine have no clipboard.
    if (cell) (navigator.clipboard as Clipboard | undefined)?.writeText(textOf(cell.before)).catch(() => undefined);
  }

  function renderEditor(cell: OpenCell & { row: number }): VNode {
    const position = rows.findIndex(({ rowId }) => rowId === cell.rowId);
    const index = position < 0 ? cell.row : offset + position;
    const y = Math.min(Math.max(index * ROW_PX - top, 0), bodyHeight - ROW_PX);
    const onDone = (edit: CellEdit | undefined): void => {
      setOpen(undefined);
      if (scroller.current!.contains(document.activeElement)) focus();
      if (edit) onEdit(edit);
    };
    return <CellEditor cell={cell} y={y} opensUp={y > bodyHeight * 0.6} isReadOnly={!canWrite} onDone={onDone} />;
  }

  const indexes = Array.from({ length: Math.max(0, endRow - firstRow) }, (_, at) => firstRow + at);
  return (
    <section class="rows" aria-label="Rows" data-blank={(count === 0 && columns.length === 0) || undefined}>
      <div
        ref={scroller}
        class="grid"
        role="grid"
        tabIndex={0}
        aria-label={query.table}
        aria-rowcount={count + 2}
        aria-colcount={columns.length + 1}
        aria-readonly={!canWrite}
        aria-busy={live.isStale}
        aria-activedescendant={cursor && CURSOR_ID}
        style={{ '--id-width': `${layout.idWidth}px`, '--content-width': `${contentWidth}px` }}
        onKeyDown={onKeyDown}
        onFocus={({ currentTarget }) => {
          if (currentTarget.matches(':focus-visible')) setCursor((present) => present ?? firstInSight);
        }}
      >
        <div class="content" role="presentation" style={{ height: `${contentHeight}px` }}>
          <div class="viewport" role="rowgroup" style={{ height: `${viewport.height}px` }}>
            <HeaderRow
              columns={shown}
              cursor={cursorIn(HEADER_ROW)}
              order={order}
              onSort={(column, event) => {
                setCursor({ row: HEADER_ROW, column: column.index });
                sortBy(column.name, event);
              }}
            />
            <div class="body" role="presentation">
              {indexes.map((index) => (
                <BodyRow
                  key={rowAt(index)?.rowId ?? index}
                  columns={shown}
                  cursor={cursorIn(index)}
                  index={index}
                  y={index * ROW_PX - top}
                  row={rowAt(index)}
                  isLoaded={isLoaded}
                  onClick={({ index: column }) =>
                    cursorIn(index) === column
                      ? setOpen(open ?? cellAt({ row: index, column }))
                      : setCursor({ row: index, column })
                  }
                  onDelete={canWrite ? onDelete : undefined}
                />
              ))}
              {open && renderEditor(open)}
            </div>
            <TotalsRow columns={shown} index={count} label={TOTALS[total].label} totals={totals} />
          </div>
        </div>
      </div>
      {live.error !== undefined && (
        <Message icon="warning" title="This view cannot be shown" text={live.error} isError>
          <button onClick={live.retry}>Try again</button>
        </Message>
      )}
      {live.result?.count === 0 && !live.isStale && children}
      <StatusBar screen={screen} count={live.result?.count} firstRow={firstRow} endRow={endRow} error={totals.error} />
    </section>
  );
}
