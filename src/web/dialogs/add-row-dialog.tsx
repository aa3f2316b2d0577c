import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Columns } from '../../client/index.js';
import type { Column } from '../api/reads.js';
import { messageOf } from '../api/request-error.js';
import { insertRow, stepOf } from '../api/row-writes.js';
import { Icon } from '../parts/icon.js';
import type { Screen } from '../state/screen.js';
import { useParents } from '../state/use-parents.js';
import { parseCell, textOf } from '../values/cell-text.js';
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
  const { server, query, history } = screen;
  const columns = screen.columns.filter(({ isComputed }) => !isComputed);
  const [typedId, setTypedId] = useState('');
  const [entries, setEntries] = useState<Entry[]>(() =>
    columns.length === 0
      ? [BLANK]
      : columns.slice(0, MOST_FIELDS).map(({ name }) => ({ name, text: '', isNew: false })),
  );
  const change = (position: number, part: Partial<Entry>): void =>
    setEntries((present) => present.with(position, { ...present[position]!, ...part }));

  async function run(): Promise<void> {
    const cells = cellsOf(entries, columns);
    const rowId = typedId || (await insertRow(server, query.table, cells));
    const step = stepOf('the new row', { added: [{ rowId, columns: cells }] });
    await (typedId ? history.run(step) : history.record(step));
    onAdded(rowId);
  }

  return (
    <Dialog title="Add a row" action={{ label: 'Add row', run }} onClose={onClose}>
      <Field label="Row id" value={typedId} placeholder="Automatic" onInput={setTypedId} />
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
          <CellField screen={screen} name={name} value={text} onInput={(typed) => change(position, { text: typed })} />
        ),
      )}
      <button type="button" class="plain accent" onClick={() => setEntries([...entries, BLANK])}>
        <Icon name="plus" /> Another column
      </button>
    </Dialog>
  );
}

function CellField(props: { screen: Screen; name: string; value: string; onInput: (text: string) => void }): VNode {
  const { screen, name, value, onInput } = props;
  const { label = name, link } = screen.columns.find((column) => column.name === name) ?? {};
  const {
    default: fallback,
    autoNumber,
    required,
  } = screen.definition.columns?.find((column) => column.name === name) ?? {};
  const parents = useParents(screen, link, value);
  const suggestions =
    link && parents.map(({ values, summary }) => [textOf(values[link.columns.indexOf(name)]), summary] as const);
  const placeholder = autoNumber ? 'Automatic' : (fallback ?? (required ? 'Required' : undefined));
  return <Field label={label} value={value} placeholder={placeholder} suggestions={suggestions} onInput={onInput} />;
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
