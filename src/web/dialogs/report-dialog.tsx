import type { VNode } from 'preact';
import { openReport } from '../api/files.js';
import { firstRowsQuery } from '../api/live-queries.js';
import { readOnce } from '../api/live-query.js';
import type { Screen } from '../state/screen.js';
import { sheetOf } from '../state/sheet.js';
import { countOf } from '../values/format.js';
import { Dialog, type DialogProps } from './dialog.js';

/** A browser is slow to lay out a table of more rows than this. */
const MANY_ROWS = 10_000;

/** Opens the report as deep as the grid's groups are open, but asks first if it would be very long. */
export async function showReport(screen: Screen): Promise<void> {
  const { server, query, state, group } = screen;
  const depth = group.length > 0 ? Math.min(state.depth ?? group.length, group.length + 1) : 1;
  const run = (): Promise<void> => openReport(server, sheetOf(screen), depth);
  const { count } = depth > group.length ? await readOnce(server, firstRowsQuery('Count', query, 0)) : { count: 0 };
  if (count <= MANY_ROWS) await run();
  else screen.open((props) => <LongReportDialog {...props} count={count} run={run} />);
}

function LongReportDialog({ onClose, count, run }: DialogProps & { count: number; run: () => Promise<void> }): VNode {
  return (
    <Dialog title={`A report of ${countOf(count, 'row')}?`} action={{ label: 'Open it', run }} onClose={onClose}>
      <p>Your browser may be slow to show so many. Filter the rows first, or group them for a report of subtotals.</p>
    </Dialog>
  );
}
