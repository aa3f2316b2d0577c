import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { rowKey } from '../api/lines.js';
import type { UnsavedEdit } from '../dialogs/unsaved-edit-dialog.js';
import { Message } from '../parts/message.js';
import type { Screen } from '../state/screen.js';
import { BodyRow } from './body-row.js';
import { CURSOR_ID, type CellAttributes } from './cell.js';
import { CellEditor, type Outcome } from './cell-editor.js';
import { type Cursor, HEADER_ROW } from './cursor.js';
import { GridCommands } from './grid-commands.js';
import { HeaderRow } from './header-row.js';
import { OverCell } from './over-cell.js';
import { StatusBar } from './status-bar.js';
import { TotalsRow } from './totals-row.js';
import { type OpenCell, useCellEdits } from './use-cell-edits.js';
import { useGrid } from './use-grid.js';
import { type RangeEdits, useRangeEdits } from './use-range-edits.js';
import { ROW_PX } from './use-row-scroll.js';

interface Props {
  readonly screen: Screen;
  /** A row to go to. Each new object is gone to once. */
  readonly target: { readonly row: number } | undefined;
  /** Shown when the view has no rows. */
  readonly children: ComponentChildren;
  readonly onUnsaved: (unsaved: UnsavedEdit) => void;
  readonly onRetry: () => void;
}

/** The rows of the view. Only those on screen are in the document, and only those near them in memory. */
export function Grid({ screen, target, children, onUnsaved, onRetry }: Props): VNode {
  const grid = useGrid(screen);
  const { scroller, source, loaded, layout, rows, columns, selection } = grid;
  const cellEdits = useCellEdits(screen, onUnsaved);
  const rangeEdits = useRangeEdits(scroller, screen, source, selection);
  const commands = new GridCommands(grid, cellEdits, rangeEdits);
  const isDragging = useRef(false);

  // A row that was just added may be found before the window has heard of it.
  const reached = useRef(target);
  useLayoutEffect(() => {
    if (!target || target === reached.current || target.row >= loaded.count) return;
    reached.current = target;
    grid.focus();
    selection.select({ row: target.row, column: selection.cursor?.column ?? commands.start.column }, 'fresh');
    rows.scrollTo((target.row - Math.floor(grid.extent.rowsPerPage / 3)) * ROW_PX);
  });

  const cursorId = selection.line?.row?.rowId;
  useLayoutEffect(() => {
    const shownId = screen.state.row;
    if (shownId !== undefined && cursorId !== undefined && cursorId !== shownId)
      screen.update({ row: cursorId }, 'replace');
  }, [cursorId]);

  function pointerAt(cell: Cursor): CellAttributes {
    const group = loaded.at(cell.row)?.group;
    const opensGroup = group && cell.column === 0 && source.isOpen(group.path) !== undefined;
    return {
      onMouseDown({ button, shiftKey, ctrlKey, metaKey, target: pressed }) {
        if (button !== 0 || (pressed as Element).closest('button')) return;
        isDragging.current = true;
        addEventListener('mouseup', () => (isDragging.current = false), { once: true });
        selection.select(cell, shiftKey ? 'extend' : (ctrlKey || metaKey) && cell.column === 0 ? 'toggle' : 'one');
      },
      // Not on entering, which also happens when rows move under a mouse that is held still.
      onMouseMove() {
        const hasMoved = cell.row !== selection.end?.row || cell.column !== selection.end.column;
        if (isDragging.current && hasMoved) commands.moveTo(cell, 'extend');
      },
      onClick: ({ shiftKey }) => opensGroup && !shiftKey && source.toggle(group.path),
      onDblClick: () => opensGroup || commands.enter(),
    };
  }

  function renderEditor(cell: OpenCell): VNode | undefined {
    const column = layout.columns.find(({ name }) => name === cell.column);
    if (!column) return undefined;
    const index = loaded.indexOf(rowKey(cell.row.rowId));
    const onDone = ({ edits, typed, step }: Outcome): void => {
      cellEdits.open(undefined);
      if (scroller.current!.contains(document.activeElement)) grid.focus();
      if (edits.length > 0) cellEdits.save({ ...cell, typed }, edits);
      if (!step || index === undefined) return;
      commands.moveTo({ row: Math.max(0, index + step.rows), column: Math.max(1, column.index + step.columns) });
    };
    return (
      <OverCell key={cell} grid={grid} kind="editor" index={index ?? cell.index} column={column}>
        <CellEditor screen={screen} cell={cell} column={column} onDone={onDone} />
      </OverCell>
    );
  }

  function renderRefusal({ message, table, rowId, columns: names }: NonNullable<RangeEdits['refusal']>): VNode {
    const isHere = rowId !== undefined && (table ?? screen.query.table) === screen.query.table;
    const { row = 0, column = 0 } = selection.cursor ?? {};
    const index = (isHere ? loaded.indexOf(rowKey(rowId)) : undefined) ?? row;
    const culprit = layout.columns.find(({ name }) => isHere && names?.includes(name)) ?? layout.columns[column]!;
    return (
      <OverCell grid={grid} kind="refusal" index={index} column={culprit}>
        <p role="alert">{message}</p>
      </OverCell>
    );
  }

  const indexes = Array.from({ length: Math.max(0, rows.end - rows.first) }, (_, at) => rows.first + at);
  const shared = { screen, source, loaded, selection, columns, pointerAt };
  return (
    <section
      class="rows"
      aria-label="Rows"
      data-blank={(loaded.count === 0 && screen.columns.length === 0) || undefined}
    >
      <div
        ref={scroller}
        class="grid"
        role={screen.group.length > 0 ? 'treegrid' : 'grid'}
        tabIndex={0}
        aria-label={screen.query.table}
        aria-rowcount={loaded.count + 2}
        aria-colcount={layout.columns.length}
        aria-readonly={!screen.canWrite}
        aria-multiselectable
        aria-busy={source.isStale}
        aria-activedescendant={selection.cursor && CURSOR_ID}
        style={{ '--pinned-width': `${layout.pinnedWidth}px`, '--content-width': `${layout.width}px` }}
        onMouseDown={rangeEdits.dismiss}
        onKeyDown={(event) => {
          rangeEdits.dismiss();
          if (event.target === scroller.current && commands.press(event)) event.preventDefault();
        }}
        onFocus={({ currentTarget }) => {
          if (currentTarget.matches(':focus-visible') && !selection.cursor) selection.select(commands.start);
        }}
      >
        <div class="content" role="presentation" style={{ height: `${rows.contentHeight}px` }}>
          <div class="viewport" role="rowgroup" style={{ height: `${rows.viewport.height}px` }}>
            <HeaderRow
              screen={screen}
              columns={columns}
              cursor={selection.cursor?.row === HEADER_ROW ? selection.cursor.column : undefined}
              areOwn={!source.isPivot}
              onSort={(column, event) => commands.sortBy(column, event)}
              onMenu={(column) => commands.openMenu(column)}
              onResize={grid.setResizing}
            />
            <div class="body" role="presentation">
              {indexes.map((index) => (
                <BodyRow {...shared} key={loaded.at(index)?.key ?? index} index={index} y={index * ROW_PX - rows.top} />
              ))}
              {cellEdits.openCell && renderEditor(cellEdits.openCell)}
              {rangeEdits.refusal && renderRefusal(rangeEdits.refusal)}
            </div>
            <TotalsRow source={source} columns={columns} />
          </div>
        </div>
      </div>
      {source.error !== undefined && (
        <Message icon="warning" title="This view cannot be shown" text={source.error} isError>
          <button onClick={onRetry}>Try again</button>
        </Message>
      )}
      {source.result?.count === 0 && !source.isStale && children}
      <StatusBar grid={grid} onDelete={() => commands.deleteRows()} />
    </section>
  );
}
