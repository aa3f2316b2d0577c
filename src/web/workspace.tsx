import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { findRow } from './api/reads.js';
import { messageOf } from './api/request-error.js';
import { ChartPanel } from './charts/chart-panel.js';
import { DetailPanel } from './detail/detail-panel.js';
import { AddRowDialog } from './dialogs/add-row-dialog.js';
import { DropViewDialog } from './dialogs/delete-dialogs.js';
import { ImportDialog } from './dialogs/import-dialog.js';
import { SaveViewDialog } from './dialogs/save-view-dialog.js';
import { type UnsavedEdit, UnsavedEditDialog } from './dialogs/unsaved-edit-dialog.js';
import { Grid } from './grid/grid.js';
import { Chips } from './parts/chips.js';
import { DropZone } from './parts/drop-zone.js';
import { NoRows } from './parts/no-rows.js';
import { Toolbar } from './parts/toolbar.js';
import type { RenderDialog, Screen } from './state/screen.js';
import { type ScreenSource, useScreen } from './state/use-screen.js';
import { useUndoKeys } from './state/use-undo-keys.js';

const NOTICE_MS = 6000;

/** One view with its tools and dialogs. */
export function Workspace(source: ScreenSource): VNode {
  const [notice, setNotice] = useState<{ text: string }>();
  const [dialog, setDialog] = useState<{ render: RenderDialog }>();
  const [target, setTarget] = useState<{ row: number }>();
  const [unsaved, setUnsaved] = useState<readonly UnsavedEdit[]>([]);
  const [attempt, setAttempt] = useState(0);
  const screen: Screen = useScreen(source, { notify: (text) => setNotice({ text }), open });
  const { server, query, state, notify } = screen;
  useUndoKeys(screen);

  useEffect(() => {
    const timer = setTimeout(() => setNotice(undefined), NOTICE_MS);
    return () => clearTimeout(timer);
  }, [notice]);

  // Back can turn to another table or view, and a dialog that stayed open would then act on that one.
  useEffect(() => {
    const close = (): void => setDialog(undefined);
    addEventListener('popstate', close);
    return () => removeEventListener('popstate', close);
  }, []);

  function open(render: RenderDialog): void {
    // A page whose URL names no table turns to the first one that gets rows, which must not happen under a dialog.
    if (state.table === undefined) screen.update({}, 'replace');
    setDialog({ render });
  }

  function showAdded(rowId: string): void {
    if (screen.group.length > 0) return notify(`Row "${rowId}" was added.`);
    findRow(server, query, rowId).then(
      (row) => (row === null ? notify(`Row "${rowId}" was added, but the filters hide it.`) : setTarget({ row })),
      (error: unknown) => notify(messageOf(error)),
    );
  }

  function takeFiles(files: readonly File[]): void {
    if (!screen.canWrite) notify('You may only read, so the file was not imported.');
    else if (files.length !== 1) notify('Drop one file at a time.');
    else open((props) => <ImportDialog {...props} key={files[0]} dropped={files[0]} />);
  }

  const addRow = (): void => open((props) => <AddRowDialog {...props} onAdded={showAdded} />);
  return (
    <>
      <Toolbar screen={screen} onAddRow={addRow} onJump={(row) => setTarget({ row })} />
      <Chips
        screen={screen}
        onSave={() => open((props) => <SaveViewDialog {...props} />)}
        onDrop={() => open((props) => <DropViewDialog {...props} />)}
      />
      <main key={`${attempt} ${query.table}`}>
        <Grid
          screen={screen}
          target={target}
          onUnsaved={(failure) => setUnsaved((waiting) => [...waiting, failure])}
          onRetry={() => setAttempt(attempt + 1)}
        >
          <NoRows screen={screen} onAddRow={addRow} onImport={() => open((props) => <ImportDialog {...props} />)} />
        </Grid>
        {state.row !== undefined && <DetailPanel screen={screen} rowId={state.row} />}
        {state.row === undefined && state.groupBy !== undefined && <ChartPanel screen={screen} by={state.groupBy} />}
      </main>
      {dialog?.render({ screen, onClose: () => setDialog(undefined) })}
      {unsaved[0] && (
        <UnsavedEditDialog
          key={unsaved[0]}
          unsaved={unsaved[0]}
          onChange={(next) => setUnsaved((waiting) => (next ? waiting.with(0, next) : waiting.slice(1)))}
        />
      )}
      <DropZone canWrite={screen.canWrite} onDrop={takeFiles} />
      <div class="notice" role="status" aria-label="Notice">
        {notice && <p>{notice.text}</p>}
      </div>
    </>
  );
}
