import type { VNode } from 'preact';
import { Icon } from '../parts/icon.js';
import { Select, TOTAL_CHOICES } from '../parts/select.js';
import { stepThroughHistory } from '../state/use-undo-keys.js';
import { countOf, formatCount } from '../values/format.js';
import type { GridState } from './use-grid.js';

export function StatusBar({ grid, onDelete }: { readonly grid: GridState; readonly onDelete: () => void }): VNode {
  const { screen, source, rows, selection } = grid;
  const rowCount = source.result?.rowCount;
  const selected = selection.size > 0 ? selection.lines().filter(({ row }) => row).length : 0;
  const isFlat = screen.group.length === 0 && rows.end > rows.first;
  const at = grid.loaded.indexOf(selection.line?.key) ?? -1;
  const awayId = at < rows.first || at >= rows.end ? selection.line?.row?.rowId : undefined;
  const note = isFlat ? `${formatCount(rows.first + 1)}–${formatCount(rows.end)} visible` : source.note;
  return (
    <footer class="status-bar">
      <strong>{rowCount !== undefined && countOf(rowCount, 'row')}</strong>
      <span class="range name">
        {selected > 1 ? `${formatCount(selected)} selected` : awayId === undefined ? note : `Row ${awayId} is selected`}
      </span>
      {screen.canWrite && selected > 0 && (
        <button
          class="plain"
          aria-label={`Delete ${countOf(selected, 'row')}`}
          title="Delete the selected rows"
          onClick={onDelete}
        >
          <Icon name="trash" />
        </button>
      )}
      {(['undo', 'redo'] as const).map(
        (direction) =>
          screen.history.can(direction) && (
            <button class="plain" onClick={() => stepThroughHistory(screen, direction)}>
              <Icon name={direction} /> {direction === 'undo' ? 'Undo' : 'Redo'}
            </button>
          ),
      )}
      <span class="spacer problem">{rowCount !== undefined && source.totals.error}</span>
      {screen.columns.some(({ type }) => type === 'NUMBER') && (
        <Select
          label="Totals"
          value={screen.state.total ?? 'SUM'}
          choices={TOTAL_CHOICES}
          onChange={(total) => screen.update({ total })}
        />
      )}
    </footer>
  );
}
