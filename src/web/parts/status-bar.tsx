import type { VNode } from 'preact';
import type { Screen } from '../state/screen.js';
import { countOf, formatCount } from '../values/format.js';
import { Select, TOTAL_CHOICES } from './select.js';

interface Props {
  readonly screen: Screen;
  readonly count: number | undefined;
  readonly firstRow: number;
  readonly endRow: number;
  /** Why there are no totals. */
  readonly error: string | undefined;
}

export function StatusBar({ screen, count, firstRow, endRow, error }: Props): VNode {
  return (
    <footer class="status-bar">
      <strong>{count !== undefined && countOf(count, 'row')}</strong>
      {endRow > firstRow && <span class="range">{`${formatCount(firstRow + 1)}–${formatCount(endRow)} in sight`}</span>}
      <span class="spacer problem">{count !== undefined && error}</span>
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
