import type { VNode } from 'preact';
import type { Json, Row } from '../../client/index.js';
import { readRow } from '../api/reads.js';
import { RequestError, messageOf } from '../api/request-error.js';
import type { Server } from '../api/server.js';
import { type CellEdit, editCell } from '../api/writes.js';
import { cellOf } from '../values/cell-text.js';
import { Dialog } from './dialog.js';

/** An edit that was not made. After a conflict, `row` is the row as it then stood, or null if it was deleted. */
export interface UnsavedEdit {
  readonly table: string;
  readonly edit: CellEdit;
  readonly row?: Row | null;
  readonly reason: string;
}

/** Resolves to nothing if the edit was saved. */
export async function tryEdit(server: Server, table: string, edit: CellEdit): Promise<UnsavedEdit | undefined> {
  try {
    await editCell(server, table, edit);
    return undefined;
  } catch (error) {
    const isConflict = error instanceof RequestError && error.code === 'CONFLICT';
    const row = isConflict ? await readRow(server, table, edit.rowId).catch(() => undefined) : undefined;
    return { table, edit, row, reason: messageOf(error) };
  }
}

interface Props {
  readonly server: Server;
  readonly unsaved: UnsavedEdit;
  /** Gets the outcome of another try that failed too, or nothing once the matter is settled. */
  readonly onChange: (unsaved: UnsavedEdit | undefined) => void;
}

export function UnsavedEditDialog({ server, unsaved: { table, edit, row, reason }, onChange }: Props): VNode {
  const present = row ? cellOf(row, edit.column) : edit.before;
  // It replaces only the value that the dialog shows. A further change is a further conflict.
  async function run(): Promise<'stay'> {
    onChange(await tryEdit(server, table, { ...edit, before: present }));
    return 'stay';
  }
  const explanation = row
    ? 'This cell changed while you were editing it.'
    : row === null
      ? 'The row was deleted.'
      : reason;
  return (
    <Dialog
      title="Your edit was not saved"
      action={row === null ? undefined : { label: row ? 'Replace with mine' : 'Try again', run }}
      closeLabel={row ? 'Keep theirs' : 'Discard mine'}
      onClose={() => onChange(undefined)}
    >
      <p>{explanation}</p>
      <dl>
        <dt>Cell</dt>
        <dd>{`${edit.column} of row ${edit.rowId}`}</dd>
        <Value term="You saw" value={edit.before} />
        {row && <Value term="It is now" value={present} />}
        <Value term="You typed" value={edit.after} />
      </dl>
    </Dialog>
  );
}

/** As JSON, since the difference may be that between 30 and "30". */
function Value({ term, value }: { readonly term: string; readonly value: Json | undefined }): VNode {
  return (
    <>
      <dt>{term}</dt>
      <dd>{value === undefined ? <em>no cell</em> : <code>{JSON.stringify(value)}</code>}</dd>
    </>
  );
}
