import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Columns } from '../../client/index.js';
import type { ColumnDefinition } from '../api/reads.js';
import { redefine } from '../api/writes.js';
import { Dialog, type DialogProps } from '../dialogs/dialog.js';
import { Field, Tick } from '../dialogs/field.js';
import { Select } from '../parts/select.js';
import { STYLES } from '../values/display.js';
import { ColumnPreview } from './column-preview.js';
import { FORMATS } from './formats.js';

const TYPES = [
  [undefined, 'Anything'],
  ['NUMBER', 'Numbers'],
  ['TEXT', 'Text'],
  ['BOOLEAN', 'True or false'],
  ['JSON', 'Lists and objects'],
] as const;
/** Half of what a definition may have. */
const MOST_PLACED_COLUMNS = 1000;

/** Adds a column, or with `name` edits one. */
export function ColumnDialog({ screen, onClose, name }: DialogProps & { readonly name?: string }): VNode {
  const { server, query, columns, definition } = screen;
  const defined = definition.columns?.find((column) => column.name === name);
  const [draft, setDraft] = useState<ColumnDefinition>(defined ?? { name: name ?? '' });
  const change = (part: Partial<ColumnDefinition>): void => setDraft((present) => ({ ...present, ...part }));
  const text = (
    part: 'label' | 'expression' | 'style' | 'default',
  ): { value: string; onInput: (value: string) => void } => ({
    value: draft[part] ?? '',
    onInput: (value) => change({ [part]: value === '' ? undefined : value }),
  });
  const isNew = name === undefined;
  const isComputed = draft.expression !== undefined;

  /** Defined columns come first, so those before this one are named too, to keep their places. */
  function withDraft(present: readonly ColumnDefinition[]): ColumnDefinition[] {
    const saved = isComputed ? { ...draft, default: undefined } : draft;
    const names = new Set(present.map((column) => column.name));
    if (names.has(draft.name)) return present.map((column) => (column.name === draft.name ? saved : column));
    const before = isNew
      ? columns
      : columns.slice(
          0,
          columns.findIndex((column) => column.name === name),
        );
    const placed = before.length > MOST_PLACED_COLUMNS ? [] : before.filter((column) => !names.has(column.name));
    return [...present, ...placed.map((column) => ({ name: column.name })), saved];
  }

  async function save(edit: (present: readonly ColumnDefinition[]) => ColumnDefinition[]): Promise<void> {
    if (isNew && columns.some((column) => column.name === draft.name)) {
      throw new Error('The table has a column of this name. Give another, or edit that one from its header.');
    }
    await redefine(server, query.table, ({ columns: present = [] }) => ({ columns: edit(present) }));
    screen.refreshCatalog();
    if (isNew) screen.notify(`“${draft.name}” is now the table's last column.`);
  }

  const remove = (): Promise<void> => save((present) => present.filter((column) => column.name !== name));
  return (
    <Dialog
      title={isNew ? 'Add a column' : `Edit “${name}”`}
      size="medium"
      action={{ label: isNew ? 'Add column' : 'Save', run: () => save(withDraft) }}
      otherAction={
        defined && { label: defined.expression === undefined ? 'Remove these settings' : 'Remove column', run: remove }
      }
      onClose={onClose}
    >
      {isNew && <Field label="Name" value={draft.name} isRequired onInput={(typed) => change({ name: typed })} />}
      {(isNew || defined?.expression !== undefined) && (
        <Field
          label="Formula"
          isCode
          placeholder={'price * "Units sold", or empty to type values in'}
          {...text('expression')}
        />
      )}
      <Field label="Label" placeholder={draft.name} {...text('label')} />
      <Select<string | undefined>
        label="Format"
        value={draft.format && formatText(draft.format)}
        choices={[
          [undefined, 'Automatic'],
          ...FORMATS.map(([example, format]) => [formatText(format), example] as const),
        ]}
        onChange={(format) => change({ format: format === undefined ? undefined : (JSON.parse(format) as Columns) })}
      />
      <Field label="Colour" isCode placeholder="case when price < 0 then 'bad' end" {...text('style')} />
      <p class="under">
        A formula that gives one of{' '}
        {STYLES.map((style) => (
          <span class="swatch" data-style={style}>
            {style}
          </span>
        ))}
      </p>
      {!isComputed && (
        <>
          <Select label="Holds" value={draft.type} choices={TYPES} onChange={(type) => change({ type })} />
          <Field label="Default" isCode placeholder="A formula, such as 0 or now()" {...text('default')} />
          <Tick label="Required" isOn={draft.required} onChange={(isOn) => change({ required: isOn || undefined })} />
        </>
      )}
      <ColumnPreview screen={screen} draft={draft} />
    </Dialog>
  );
}

/** The same for equal formats, in whatever order their options were stored. */
function formatText(format: Columns): string {
  return JSON.stringify(format, Object.keys(format).toSorted());
}
