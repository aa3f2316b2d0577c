import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { saveView } from '../api/writes.js';
import { ROW_ID } from '../values/columns.js';
import { splitFilter } from '../values/filters.js';
import { Dialog, type DialogProps } from './dialog.js';
import { Field } from './field.js';

export function SaveViewDialog({ screen, onClose }: DialogProps): VNode {
  const { server, query, sharedFilters, order } = screen;
  const [view, setView] = useState('');
  const replaces = view === 'default' || screen.views.includes(view);

  async function run(): Promise<void> {
    if (order.some(({ column }) => column === ROW_ID.name)) {
      throw new Error('A view cannot be sorted by row id. Sort by a column, or add one with the formula row_id().');
    }
    const search = query.match ? [{ search: query.match.text }] : [];
    await saveView(
      server,
      { table: query.table, view },
      [...sharedFilters, ...splitFilter(query.where ?? {}), ...search],
      order,
    );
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
      {query.match && <p>A saved search finds its words exactly as they are typed, and does not rank the rows.</p>}
    </Dialog>
  );
}
