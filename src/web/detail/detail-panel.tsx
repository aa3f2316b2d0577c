import type { VNode } from 'preact';
import type { Row } from '../../client/index.js';
import type { Table } from '../api/reads.js';
import { detailQuery } from '../api/row-detail.js';
import { SidePanel } from '../parts/side-panel.js';
import type { Screen } from '../state/screen.js';
import { useLive } from '../state/use-live.js';
import { cellOf } from '../values/cell-text.js';
import { displayOf } from '../values/display.js';
import { formatCount } from '../values/format.js';
import { childLinksOf, childrenFilter, summaryOf } from '../values/links.js';
import { AuditTrail } from './audit-trail.js';
import { JsonTree } from './json-tree.js';

/** Rows that the cursor only passes cost the server nothing. */
const PAUSE_MS = 60;

/** One row in full, live, with the rows that it is linked to and its history. */
export function DetailPanel({ screen, rowId }: { readonly screen: Screen; readonly rowId: string }): VNode {
  const { server, tables, definition, columns, navigate } = screen;
  const tableNamed = (name: string | undefined): Table | undefined => tables.find((table) => table.name === name);
  const own = tableNamed(screen.query.table);
  const links = (definition.links ?? []).filter(({ parent }) => tableNamed(parent));
  const childLinks = childLinksOf(tables, screen.query.table);
  const trail = tableNamed(definition.audit?.into);
  const query = detailQuery(
    screen.query.table,
    rowId,
    links.map(({ name }) => name),
    childLinks.map(({ name }) => name),
  );
  const { result, error, isStale } = useLive(server, query, PAUSE_MS);

  const related = (table: Table, row: Row, without?: readonly string[]): VNode => (
    <button key={row.rowId} class="item" onClick={() => navigate({ table: table.name, row: row.rowId })}>
      <strong>{row.rowId}</strong>
      <span class="name">{summaryOf(table, row, without)}</span>
    </button>
  );
  return (
    <SidePanel
      label="Details"
      title={<h2 class="name">Row {rowId}</h2>}
      onClose={() => screen.update({ row: undefined })}
    >
      <div class="contents detail" aria-busy={isStale}>
        {error !== undefined && <p class="problem">{error}</p>}
        {result === null && <p data-null>The table has no such row.</p>}
        {result && (
          <dl>
            {columns.map((column) => {
              const cell = cellOf(result.row, column.name);
              if (cell === undefined) return undefined;
              const isNested = typeof cell === 'object' && cell !== null;
              return (
                <div key={column.name} class={isNested ? 'nested' : undefined}>
                  <dt>{column.label}</dt>
                  <dd data-null={cell === null || undefined}>
                    {isNested ? <JsonTree value={cell} /> : cell === null ? '–' : displayOf(column)(cell)}
                  </dd>
                </div>
              );
            })}
          </dl>
        )}
        {result &&
          links.map(({ name, parent }) => {
            const row = result.parents.get(name);
            return (
              <section key={name} aria-label={name}>
                <h3>
                  {name} <small>in {parent}</small>
                </h3>
                {row ? related(tableNamed(parent)!, row) : <p data-null>None</p>}
              </section>
            );
          })}
        {result &&
          own &&
          childLinks.map(({ name, table, link }) => {
            const { count = 0, rows = [] } = result.children.get(name) ?? {};
            const showAll = (): void => navigate({ table: table.name, where: childrenFilter(link, own, result.row) });
            return (
              <section key={name} aria-label={name}>
                <h3>
                  {name} <small>{formatCount(count)}</small>
                  {count > 0 && (
                    <button class="plain accent" onClick={showAll}>
                      Show in the grid
                    </button>
                  )}
                </h3>
                {rows.map((row) => related(table, row, link.columns))}
              </section>
            );
          })}
        {trail && <AuditTrail screen={screen} trail={trail.name} rowId={rowId} />}
      </div>
    </SidePanel>
  );
}
