import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type Imported, importFile } from '../api/files.js';
import { countOf } from '../values/format.js';
import { Dialog, type DialogProps } from './dialog.js';
import { Field, Tick } from './field.js';

interface Props extends DialogProps {
  readonly dropped?: File;
  /** Starts with the table on screen, and with its rows to be replaced. */
  readonly startsReplacing?: boolean;
}

export function ImportDialog({ screen, onClose, dropped, startsReplacing = false }: Props): VNode {
  const [file, setFile] = useState(dropped);
  const [typedTable, setTable] = useState(startsReplacing ? screen.query.table : undefined);
  const [wantsReplace, setWantsReplace] = useState(startsReplacing);
  const [idColumn, setIdColumn] = useState('');
  const [options, setOptions] = useState('');
  const [sentShare, setSentShare] = useState<number>();
  const [imported, setImported] = useState<Imported>();
  const table = typedTable ?? file?.name.replace(/(?!^)\.[^.]+$/, '') ?? '';
  const exists = screen.tables.some(({ name }) => name === table);
  const replace = exists && wantsReplace;

  async function run(): Promise<'stay'> {
    setSentShare(0);
    try {
      const upload = {
        file: file!,
        table,
        idColumn: idColumn || undefined,
        replace,
        options,
        onProgress: setSentShare,
      };
      setImported(await importFile(screen.server, upload));
      screen.refreshCatalog();
      if (table !== screen.query.table) screen.navigate({ table });
      return 'stay';
    } finally {
      setSentShare(undefined);
    }
  }

  if (imported) return <Outcome imported={imported} onClose={onClose} />;
  return (
    <Dialog
      title="Import a file"
      action={{ label: replace ? 'Replace rows' : 'Import', isDangerous: replace, run }}
      onClose={onClose}
    >
      {dropped ? (
        <p class="field">
          <span>File</span>
          <strong>{dropped.name}</strong>
        </p>
      ) : (
        <label class="field">
          <span>File</span>
          <input type="file" required onChange={({ currentTarget }) => setFile(currentTarget.files?.[0])} />
        </label>
      )}
      <Field label="Table" value={table} isRequired onInput={setTable} />
      <Field label="Id column" value={idColumn} placeholder="Optional" onInput={setIdColumn} />
      <Field label="Options" value={options} placeholder="Optional, such as type=zip=text" onInput={setOptions} />
      {exists && <Tick label="Replace rows" isOn={replace} onChange={setWantsReplace} />}
      {sentShare === undefined ? (
        <p>
          {replace
            ? 'The rows of this table are deleted, and the file’s take their place. This cannot be undone.'
            : exists
              ? 'This table exists. The rows are added to it, and replace rows with the same id.'
              : 'CSV, TSV, Excel, JSON, NDJSON, Parquet or Arrow. All of the file is imported, or none of it.'}
        </p>
      ) : (
        <Progress sentShare={sentShare} />
      )}
    </Dialog>
  );
}

/** Once all is sent, the server is reading, and does not tell how far it is. */
function Progress({ sentShare }: { readonly sentShare: number }): VNode {
  const isSent = sentShare >= 1;
  return (
    <label class="progress">
      {isSent ? 'Reading the rows…' : `Sending… ${Math.floor(sentShare * 100)}%`}
      {isSent ? <progress key="reading" /> : <progress key="sending" value={sentShare} />}
    </label>
  );
}

function Outcome({ imported, onClose }: { readonly imported: Imported; readonly onClose: () => void }): VNode {
  const { table, rowCount, columns, notes } = imported;
  return (
    <Dialog title={`Imported ${countOf(rowCount, 'row')}`} closeLabel="Done" onClose={onClose}>
      <p>{`They are in “${table}”, in ${countOf(columns.length, 'column')}.`}</p>
      {notes.length > 0 && (
        <ul class="notes" aria-label="Notes">
          {notes.map((note) => (
            <li>{note}</li>
          ))}
        </ul>
      )}
    </Dialog>
  );
}
