import { DeleteRowsDialog } from '../dialogs/delete-dialogs.js';
import { HeaderMenu } from '../menus/header-menu.js';
import { orderAfterClick, sortKeyOf } from '../values/order.js';
import { type Cursor, HEADER_ROW, clampCursor, cursorAfterKey } from './cursor.js';
import type { CellEdits } from './use-cell-edits.js';
import type { PlacedColumn } from './use-column-layout.js';
import type { GridState } from './use-grid.js';
import type { RangeEdits } from './use-range-edits.js';
import type { SelectMode } from './use-selection.js';

/** What keys and clicks do. */
export class GridCommands {
  readonly #grid: GridState;
  readonly #cellEdits: CellEdits;
  readonly #rangeEdits: RangeEdits;

  constructor(grid: GridState, cellEdits: CellEdits, rangeEdits: RangeEdits) {
    this.#grid = grid;
    this.#cellEdits = cellEdits;
    this.#rangeEdits = rangeEdits;
  }

  moveTo(cell: Cursor, mode?: SelectMode): void {
    const to = clampCursor(cell, this.#grid.extent);
    this.#grid.selection.select(to, mode);
    this.#grid.reveal(to);
  }

  /** The first cell on screen. */
  get start(): Cursor {
    const { rows, columns, layout, scroller, extent } = this.#grid;
    const edge = (scroller.current?.scrollLeft ?? 0) + layout.pinnedWidth;
    return clampCursor(
      { row: rows.first, column: columns.scrolled.find(({ left }) => left >= edge)?.index ?? 1 },
      extent,
    );
  }

  sortBy(column: PlacedColumn, { shiftKey, ctrlKey, metaKey }: MouseEvent | KeyboardEvent): void {
    const { screen, source, selection } = this.#grid;
    if (source.isPivot) return;
    selection.select({ row: HEADER_ROW, column: column.index });
    screen.update({ orderBy: orderAfterClick(screen.order, sortKeyOf(column), shiftKey || ctrlKey || metaKey) });
  }

  openMenu(column: PlacedColumn): void {
    const { screen, scroller, source } = this.#grid;
    const anchor = scroller.current!.querySelector(`.header [aria-colindex="${column.index + 1}"]`);
    if (!anchor || column.index === 0 || source.isPivot) return;
    screen.open((props) => <HeaderMenu {...props} column={column} anchor={anchor} />);
  }

  /** Edits the cursor's cell, opens its group, or on a row id shows the row's details. */
  enter(typed?: string): void {
    const { screen, source, selection, layout, loaded } = this.#grid;
    const { cursor, line } = selection;
    const column = cursor && layout.columns[cursor.column];
    if (!cursor || !line || !column) return;
    if (line.group) {
      if (typed === undefined && source.isOpen(line.group.path) !== undefined) source.toggle(line.group.path);
    } else if (cursor.column === 0) {
      if (typed === undefined) screen.update({ row: line.row.rowId });
    } else if (loaded.has(column.name) || selection.size > 0) {
      const isReadOnly = !screen.canWrite || column.isComputed;
      this.#grid.reveal(cursor);
      this.#cellEdits.open({
        row: line.row,
        column: column.name,
        index: cursor.row,
        typed: isReadOnly ? undefined : typed,
      });
    }
  }

  deleteRows(): void {
    const { screen, selection, loaded } = this.#grid;
    const rowIds = selection.lines().flatMap(({ row }) => row?.rowId ?? []);
    if (rowIds.length === 0 || !screen.canWrite) return;
    const { cursor, end } = selection;
    const row = Math.min(cursor!.row, end!.row, loaded.count - rowIds.length - 1);
    const onDeleted = (): void => selection.select({ row: Math.max(row, HEADER_ROW), column: cursor!.column }, 'fresh');
    screen.open((props) => <DeleteRowsDialog {...props} rowIds={rowIds} onDeleted={onDeleted} />);
  }

  /** Returns whether the key did something. */
  press(event: KeyboardEvent): boolean {
    const { screen, selection, extent, layout } = this.#grid;
    const { key, shiftKey, altKey } = event;
    const hasCommandKey = (event.ctrlKey || event.metaKey) && !event.getModifierState('AltGraph');
    const from = (shiftKey ? selection.end : selection.cursor) ?? this.start;
    const next = cursorAfterKey(from, event, extent);
    const header = from.row === HEADER_ROW ? layout.columns[from.column] : undefined;
    const row = selection.line?.row;
    if (next) this.moveTo(next, shiftKey ? 'extend' : 'one');
    else if (altKey && key === 'ArrowDown') this.openMenu(layout.columns[from.column]!);
    else if (hasCommandKey && key === 'a' && extent.rowCount > 0) selection.selectAll();
    else if (hasCommandKey) return false;
    else if (header && (key === 'Enter' || key === ' ')) this.sortBy(header, event);
    else if (key === ' ' && row) screen.update({ row: screen.state.row === row.rowId ? undefined : row.rowId });
    else if (key === 'Enter' || key === 'F2' || key === ' ') this.enter();
    else if (key === 'Delete') this.deleteRows();
    else if (key === 'Backspace') this.#rangeEdits.clear();
    else if (key === 'Escape' && screen.state.row !== undefined) screen.update({ row: undefined });
    else if (key === 'Escape' && selection.cursor) selection.select(selection.cursor);
    else if (/^[^/]$/u.test(key)) this.enter(key);
    else return false;
    return true;
  }
}
