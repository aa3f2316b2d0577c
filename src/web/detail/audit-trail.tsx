import type { VNode } from 'preact';
import type { Columns, Json } from '../../client/index.js';
import { auditQuery } from '../api/row-detail.js';
import type { Screen } from '../state/screen.js';
import { useLive } from '../state/use-live.js';
import { cellOf, textOf } from '../values/cell-text.js';
import { labelOf } from '../values/columns.js';
import { isObject } from '../values/filters.js';
import { formatCount } from '../values/format.js';
import { timeOf } from '../values/times.js';

const ACTIONS = new Map([
  ['insert', 'Added'],
  ['update', 'Changed'],
  ['delete', 'Deleted'],
]);
const LOCAL_TIME = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeStyle: 'medium' });
const SHOWN_CHARACTERS = 200;

export function AuditTrail({ screen, trail, rowId }: { screen: Screen; trail: string; rowId: string }): VNode {
  const { result, error, isStale } = useLive(screen.server, auditQuery(trail, screen.query.table, rowId));
  const { rows = [], count = 0 } = (!isStale && result) || {};
  return (
    <section aria-label="History">
      <h3>
        History <small>{rows.length < count && `The last ${rows.length} of ${formatCount(count)}`}</small>
      </h3>
      {error !== undefined && <p class="problem">{error}</p>}
      {result?.count === 0 && <p data-null>No changes are recorded.</p>}
      <ol class="changes">
        {rows.map(({ rowId: key, columns: { action, at, by, before, after } }) => (
          <li key={key}>
            <p>
              <strong>{ACTIONS.get(textOf(action))}</strong>
              {by !== undefined && by !== null && ` by ${textOf(by)}`}
              <small>{timeOf(at) !== undefined && LOCAL_TIME.format(timeOf(at))}</small>
            </p>
            {Object.keys({ ...cellsOf(before), ...cellsOf(after) }).map((name) => {
              const [old, fresh] = [before, after].map((cells) =>
                textOf(cellOf({ columns: cellsOf(cells) }, name)).slice(0, SHOWN_CHARACTERS),
              );
              return (
                <p key={name}>
                  <span>{labelOf(screen.columns, name)}</span> {old && <del>{old}</del>} {fresh && <ins>{fresh}</ins>}
                </p>
              );
            })}
          </li>
        ))}
      </ol>
    </section>
  );
}

/** An access rule may hide these cells. */
function cellsOf(cell: Json | undefined): Columns {
  return isObject(cell) ? (cell as Columns) : {};
}
