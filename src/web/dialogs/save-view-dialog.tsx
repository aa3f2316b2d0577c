import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { saveView } from '../api/writes.js';
import { splitFilter } from '../values/filters.js';
import { Dialog, type DialogProps } from './dialog.js';
import { Field } from './field.js';

export function SaveViewDialog({ screen, onClose }: DialogProps): VNode {
  const { server, query, sharedFilters, order } = screen;
  const [view, setView] = useState('');
  const replaces = view === 'default' || screen.views.includes(view);

  async function run(): Promise<void> {
    await saveView(server, { table: query.table, view }, [...sharedFilters, ...splitFilter(query.where ?? {})], order);
    screen.refreshCatalog();
    screen.update({ view, where: undefined, search: undefined, orderBy: undefined });
  }

  return (
    <Dialog
      title="Save as view"
      action={{ label: replaces ? 'Replace view' : 'Save view', isDangerous: replaces, run }}
      onClose={onClose}
    >
      <Field label="Name" value={view} isRequired onInput={setView} />
      <p>
        {replaces
          ? 'This view exists. Its filters and order will be replaced, for everyone who reads it.'
          : 'The filters, search and order on screen become a view that every client can read by this name.'}
      </p>
    </Dialog>
  );
}
