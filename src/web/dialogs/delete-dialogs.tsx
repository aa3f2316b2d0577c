import type { VNode } from 'preact';
import { deleteRow, dropView } from '../api/writes.js';
import { Dialog, type DialogProps } from './dialog.js';

export function DeleteRowDialog({ screen, onClose, rowId }: DialogProps & { readonly rowId: string }): VNode {
  async function run(): Promise<void> {
    await deleteRow(screen.server, screen.query.table, rowId);
    screen.refreshCatalog();
  }
  return (
    <Dialog title={`Delete row “${rowId}”?`} action={{ label: 'Delete', isDangerous: true, run }} onClose={onClose}>
      <p>It is removed from the table for everyone. This cannot be undone.</p>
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
