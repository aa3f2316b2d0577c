import type { VNode } from 'preact';
import { firstRowsQuery } from '../api/live-queries.js';
import type { ColumnDefinition } from '../api/reads.js';
import type { Screen } from '../state/screen.js';
import { useLive } from '../state/use-live.js';
import { cellOf, textOf } from '../values/cell-text.js';
import { decimalsOf, displayOf, styleOf } from '../values/display.js';
import { quoteName } from '../values/expression-text.js';

const ROWS = 5;
const MOST_INPUTS = 3;
const PAUSE_MS = 250;
const STYLE = 'style()';

/** The column as it would be in the view's first rows, beside the columns that its formula seems to name. */
export function ColumnPreview({ screen, draft }: { readonly screen: Screen; readonly draft: ColumnDefinition }): VNode {
  const { server, query, columns } = screen;
  const { expression, style, format } = draft;
  const name = draft.name || 'New column';
  const computed = [
    ...(query.computed ?? []),
    ...(expression === undefined ? [] : [{ name, expression }]),
    ...(style === undefined ? [] : [{ name: STYLE, expression: style }]),
  ];
  const words = new Set(expression?.match(/"(?:[^"]|"")*"|[\p{L}\d_$]+/gu));
  const inputs = columns
    .filter((column) => column.name !== name && (words.has(column.name) || words.has(quoteName(column.name))))
    .slice(0, MOST_INPUTS);
  const only = [name, STYLE, ...inputs.map((column) => column.name)];
  const { result, error, isStale } = useLive(
    server,
    firstRowsQuery('Preview', { ...query, computed }, ROWS, only),
    PAUSE_MS,
  );
  const numbers = (result?.rows ?? []).map((row) => cellOf(row, name)).filter((cell) => typeof cell === 'number');
  const display = displayOf(
    { name, label: name, type: 'NUMBER', isComputed: true, format },
    Math.max(0, ...numbers.map(decimalsOf)),
  );
  return (
    <div class="preview" aria-busy={isStale}>
      {error !== undefined && (
        <p class="problem" role="alert">
          {error.replace(/^computed\[(\d+)\]\.expression/, (_, at) =>
            computed[Number(at)]?.name === STYLE ? 'The colour' : 'The formula',
          )}
        </p>
      )}
      {result && (
        <table aria-label="Preview">
          <tr>
            <th>Row id</th>
            {inputs.map(({ label }) => (
              <th>{label}</th>
            ))}
            <th>{draft.label ?? name}</th>
          </tr>
          {result.rows.map((row) => (
            <tr key={row.rowId}>
              <td>{row.rowId}</td>
              {inputs.map((column) => (
                <td>{displayOf(column)(cellOf(row, column.name))}</td>
              ))}
              <td data-style={styleOf(textOf(cellOf(row, STYLE)))}>{display(cellOf(row, name))}</td>
            </tr>
          ))}
        </table>
      )}
    </div>
  );
}
