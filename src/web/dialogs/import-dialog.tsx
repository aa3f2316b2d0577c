import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type Imported, importFile } from '../api/files.js';
import { countOf } from '../values/format.js';
import { Dialog, type DialogProps } from './dialog.js';
import { Field } from './field.js';

export function ImportDialog({ screen, onClose, dropped }: DialogProps & { readonly dropped?: File }): VNode {
  const [file, setFile] = useState(dropped);
  const [typedTable, setTable] = useState<string>();
  const [idColumn, setIdColumn] = useState('');
  const [options, setOptions] = useState('');
  const [sentShare, setSentShare] = useState<number>();
  const [imported, setImported] = useState<Imported>();
  const table = typedTable ?? file?.name.replace(/(?!^)\.[^.]+$/, '') ?? '';

  async function run(): Promise<'stay'> {
    setSentShare(0);
    try {
      const upload = { file: file!, table, idColumn: idColumn || undefined, options, onProgress: setSentShare };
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
    <Dialog title="Import a file" action={{ label: 'Import', run }} onClose={onClose}>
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
      {sentShare === undefined ? (
        <p>
          {screen.tables.some(({ name }) => name === table)
            ? 'This table exists. The rows are added to it, and replace rows with the same id.'
            : 'CSV, TSV, JSON or NDJSON. All of the file is imported, or none of it.'}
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
