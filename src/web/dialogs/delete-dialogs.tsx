import type { VNode } from 'preact';
import { readStoredRows } from '../api/reads.js';
import { stepOf } from '../api/row-writes.js';
import { dropTable, dropView } from '../api/writes.js';
import { countOf } from '../values/format.js';
import { childLinksOf } from '../values/links.js';
import { Dialog, type DialogProps } from './dialog.js';

const MOST_NAMED_ROWS = 10;

export function DeleteRowsDialog(props: DialogProps & { rowIds: readonly string[]; onDeleted: () => void }): VNode {
  const { screen, rowIds, onDeleted, onClose } = props;
  const { server, query, tables, history } = screen;
  const affected = childLinksOf(tables, query.table).filter(
    ({ link }) => link.onDelete === 'CASCADE' || link.onDelete === 'CLEAR',
  );

  async function run(): Promise<void> {
    const deleted = await readStoredRows(server, query.table, rowIds);
    if (deleted.length > 0) await history.run(stepOf(`the deletion of ${countOf(deleted.length, 'row')}`, { deleted }));
    onDeleted();
  }

  const names = rowIds.slice(0, MOST_NAMED_ROWS).map((rowId) => `“${rowId}”`);
  return (
    <Dialog
      title={rowIds.length === 1 ? `Delete row ${names[0]}?` : `Delete ${countOf(rowIds.length, 'row')}?`}
      action={{ label: 'Delete', isDangerous: true, run }}
      onClose={onClose}
    >
      {rowIds.length > 1 && <p>{`${names.join(', ')}${rowIds.length > names.length ? ' and more' : ''}.`}</p>}
      <p>This deletes for everyone. You can undo it while you stay on this table.</p>
      {affected.map(({ table, link }) => (
        <p class="problem">
          {`Linked rows of “${table.name}” ${link.onDelete === 'CASCADE' ? 'are deleted too' : 'lose their link'}, and that cannot be undone.`}
        </p>
      ))}
    </Dialog>
  );
}

export function DropTableDialog({ screen, onClose }: DialogProps): VNode {
  const { table } = screen.query;
  async function run(): Promise<void> {
    await dropTable(screen.server, table);
    screen.refreshCatalog();
    screen.navigate({ table: screen.tables.find(({ name }) => name !== table)?.name ?? 'default' });
  }
  return (
    <Dialog title={`Drop table “${table}”?`} action={{ label: 'Drop table', isDangerous: true, run }} onClose={onClose}>
      <p>Its rows, views and definition are removed for everyone. This cannot be undone.</p>
    </Dialog>
  );
}

export function DropViewDialog({ screen, onClose }: DialogProps): VNode {
  const { table, view } = screen.query;
  const label = view === 'default' ? 'Reset' : 'Delete';
  async function run(): Promise<void> {
    await dropView(screen.server, table, view);
    screen.refreshCatalog();
    screen.update({ view: undefined });
  }
  return (
    <Dialog title={`${label} view “${view}”?`} action={{ label, isDangerous: true, run }} onClose={onClose}>
      <p>Its filters and order are removed for everyone. The rows stay.</p>
    </Dialog>
  );
}
