import type { VNode } from 'preact';
import type { Json, Row } from '../../client/index.js';
import { readRows } from '../api/reads.js';
import { codeOf, messageOf } from '../api/request-error.js';
import { type CellEdit, stepOf } from '../api/row-writes.js';
import type { Screen } from '../state/screen.js';
import { cellOf } from '../values/cell-text.js';
import { Dialog } from './dialog.js';

/** An edit that was not made. After a conflict, `row` is the row as it then stood, or null if it was deleted. */
export interface UnsavedEdit {
  /** As it was then, since the page may have turned to another table. */
  readonly screen: Screen;
  /** All in one row. */
  readonly edits: readonly CellEdit[];
  readonly row?: Row | null;
  readonly reason: string;
}

export async function explainFailure(screen: Screen, edits: readonly CellEdit[], error: unknown): Promise<UnsavedEdit> {
  const reading =
    codeOf(error) === 'CONFLICT' ? readRows(screen.server, screen.query.table, [edits[0]!.rowId]) : undefined;
  const row = await reading?.then(
    ([found]) => found ?? null,
    () => undefined,
  );
  return { screen, edits, row, reason: messageOf(error) };
}

interface Props {
  readonly unsaved: UnsavedEdit;
  /** Gets the outcome of another try that failed too, or nothing once the matter is settled. */
  readonly onChange: (unsaved: UnsavedEdit | undefined) => void;
}

export function UnsavedEditDialog({ unsaved: { screen, edits, row, reason }, onChange }: Props): VNode {
  // It replaces only the values that the dialog shows. A further change is a further conflict.
  const again = edits.map((edit) => (row ? { ...edit, before: cellOf(row, edit.column) } : edit));
  async function run(): Promise<'stay'> {
    const saving = screen.history.run(stepOf('the edit', { edits: again }));
    onChange(
      await saving.then(
        () => undefined,
        (error: unknown) => explainFailure(screen, again, error),
      ),
    );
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
      {edits.map((edit, at) => (
        <dl>
          <dt>Cell</dt>
          <dd>{`${edit.column} of row ${edit.rowId}`}</dd>
          <Value term="You saw" value={edit.before} />
          {row && <Value term="It is now" value={again[at]!.before} />}
          <Value term="You typed" value={edit.after} />
        </dl>
      ))}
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
