import { reportLines } from '../engine/outline/report-lines.js';
import type { Steps } from '../engine/steps.js';
import { inChunks, pausing, rowsOf } from '../files/write/chunks.js';
import { type Display, displayOf, surveyDecimals } from './cell-display.js';
import { classes, escaped } from './html.js';
import type { Report } from './open-report.js';
import { PAGE_POLICY, PAGE_STYLE } from './page-style.js';
import type { SheetColumn } from './sheet-columns.js';
import { TableHtml } from './table-html.js';

const MOST_COLUMNS_UPRIGHT = 8;
/** A browser cuts off what is too wide for the paper, so past this the print is smaller and any cell may wrap. */
const MOST_COLUMNS_UNSQUEEZED = 13;

/** One HTML page, made a chunk at a time as the caller asks. A chunk may be empty. */
export function* writeReport(report: Report): Generator<string> {
  const { title, facts, plan, width, snapshot } = report;
  const table = new TableHtml(plan, yield* pausing(displaysOf(report)));
  const list = facts.map(
    ([name, lines]) => `<dt>${name}</dt>${lines.map((line) => `<dd>${escaped(line)}</dd>`).join('')}`,
  );
  yield `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${PAGE_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(title)}</title>
<style>${PAGE_STYLE}</style>
</head>
<body${classes(plan.columns.length > MOST_COLUMNS_UPRIGHT && 'wide', plan.columns.length > MOST_COLUMNS_UNSQUEEZED && 'crowded')}>
<h1>${escaped(title)}</h1>
<dl>${list.join('\n')}</dl>
<table>
<thead>${table.head}</thead>
<tbody>
`;
  yield* inChunks(reportLines(rowsOf(snapshot), plan.grouping), width, (line) => table.lineOf(line));
  yield '</tbody>\n</table>\n</body>\n</html>\n';
}

/** A number format takes long to make, and a table may have thousands of columns. */
function* displaysOf({ plan, snapshot }: Report): Steps<Map<SheetColumn, Display>> {
  const decimals = yield* surveyDecimals(snapshot);
  const displays = new Map<SheetColumn, Display>();
  for (const column of [...plan.levels, ...plan.columns]) {
    displays.set(column, displayOf(column, decimals.get(column.name)));
    yield;
  }
  return displays;
}
