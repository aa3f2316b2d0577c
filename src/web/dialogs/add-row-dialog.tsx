import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Columns } from '../../client/index.js';
import type { Column } from '../api/reads.js';
import { messageOf } from '../api/request-error.js';
import { addRow } from '../api/writes.js';
import { Icon } from '../parts/icon.js';
import { parseCell } from '../values/cell-text.js';
import { Dialog, type DialogProps } from './dialog.js';
import { Field } from './field.js';

interface Entry {
  readonly name: string;
  readonly text: string;
  /** Whether the user types the column's name. */
  readonly isNew: boolean;
}

/** Columns beyond these are filled in by name. */
const MOST_FIELDS = 40;
const BLANK: Entry = { name: '', text: '', isNew: true };

export function AddRowDialog({ screen, onClose, onAdded }: DialogProps & { onAdded: (rowId: string) => void }): VNode {
  const { server, columns, query } = screen;
  const [madeUpId] = useState(randomId);
  const [typedId, setTypedId] = useState('');
  const [entries, setEntries] = useState<Entry[]>(() =>
    columns.length === 0
      ? [BLANK]
      : columns.slice(0, MOST_FIELDS).map(({ name }) => ({ name, text: '', isNew: false })),
  );
  const change = (position: number, part: Partial<Entry>): void =>
    setEntries((present) => present.with(position, { ...present[position]!, ...part }));

  async function run(): Promise<void> {
    const rowId = typedId || madeUpId;
    const cells = cellsOf(entries, columns);
    await addRow(server, query.table, rowId, cells);
    onAdded(rowId);
  }

  return (
    <Dialog title="Add a row" action={{ label: 'Add row', run }} onClose={onClose}>
      <Field label="Row id" value={typedId} placeholder={madeUpId} onInput={setTypedId} />
      {entries.map(({ name, text, isNew }, position) =>
        isNew ? (
          <div class="field">
            <input
              aria-label="New column"
              placeholder="Column"
              value={name}
              required={text !== ''}
              onInput={({ currentTarget }) => change(position, { name: currentTarget.value })}
            />
            <input
              aria-label="New value"
              placeholder="Value"
              value={text}
              onInput={({ currentTarget }) => change(position, { text: currentTarget.value })}
            />
          </div>
        ) : (
          <Field label={name} value={text} onInput={(typed) => change(position, { text: typed })} />
        ),
      )}
      <button type="button" class="plain accent" onClick={() => setEntries([...entries, BLANK])}>
        <Icon name="plus" /> Another column
      </button>
    </Dialog>
  );
}

function cellsOf(entries: readonly Entry[], columns: readonly Column[]): Columns {
  const cells = new Map<string, Columns[string]>();
  for (const { name, text } of entries) {
    try {
      const cell = parseCell(text, columns.find((column) => column.name === name)?.type ?? 'EMPTY');
      if (cell === undefined) continue;
      if (cells.has(name)) throw new Error('This column is filled in twice. Keep one.');
      cells.set(name, cell);
    } catch (error) {
      throw new Error(`${name}: ${messageOf(error)}`, { cause: error });
    }
  }
  return Object.fromEntries(cells);
}

/** `crypto.randomUUID` is missing on a page that is served without TLS from another machine. */
function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(6)), (byte) => byte.toString(16).padStart(2, '0')).join('');
}
