import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { findRow } from './api/reads.js';
import { messageOf } from './api/request-error.js';
import type { CellEdit } from './api/writes.js';
import { AddRowDialog } from './dialogs/add-row-dialog.js';
import { DeleteRowDialog, DropViewDialog } from './dialogs/delete-dialogs.js';
import type { DialogProps } from './dialogs/dialog.js';
import { ExportDialog } from './dialogs/export-dialog.js';
import { FilterDialog } from './dialogs/filter-dialog.js';
import { GraphqlDialog } from './dialogs/graphql-dialog.js';
import { ImportDialog } from './dialogs/import-dialog.js';
import { SaveViewDialog } from './dialogs/save-view-dialog.js';
import { type UnsavedEdit, UnsavedEditDialog, tryEdit } from './dialogs/unsaved-edit-dialog.js';
import { Grid } from './grid/grid.js';
import { Chart } from './parts/chart.js';
import { Chips } from './parts/chips.js';
import { DropZone } from './parts/drop-zone.js';
import { NoRows } from './parts/no-rows.js';
import { type Tool, Toolbar } from './parts/toolbar.js';
import { type ScreenSource, useScreen } from './state/use-screen.js';

type RenderDialog = (props: DialogProps) => VNode;

const NOTICE_MS = 6000;

/** One view with its tools and dialogs. */
export function Workspace(source: ScreenSource): VNode {
  const [notice, setNotice] = useState<{ text: string }>();
  const screen = useScreen(source, (text) => setNotice({ text }));
  const { server, query, state, notify } = screen;
  const [dialog, setDialog] = useState<{ render: RenderDialog }>();
  const [target, setTarget] = useState<{ row: number }>();
  const [unsaved, setUnsaved] = useState<readonly UnsavedEdit[]>([]);

  useEffect(() => {
    const timer = setTimeout(() => setNotice(undefined), NOTICE_MS);
    return () => clearTimeout(timer);
  }, [notice]);

  function open(render: RenderDialog): void {
    // A page whose URL names no table turns to the first one that gets rows, which must not happen under a dialog.
    if (state.table === undefined) screen.update({}, 'replace');
    setDialog({ render });
  }

  function showAdded(rowId: string): void {
    screen.refreshCatalog();
    findRow(server, query, rowId).then(
      (row) => (row === null ? notify(`Row "${rowId}" was added, but the filters hide it.`) : setTarget({ row })),
      (error: unknown) => notify(messageOf(error)),
    );
  }

  async function save(edit: CellEdit): Promise<void> {
    const failure = await tryEdit(server, query.table, edit);
    if (failure) setUnsaved((waiting) => [...waiting, failure]);
    else screen.refreshCatalog();
  }

  function takeFiles(files: readonly File[]): void {
    if (!screen.canWrite) notify('You may only read, so the file was not imported.');
    else if (files.length !== 1) notify('Drop one file at a time.');
    else open((props) => <ImportDialog {...props} key={files[0]} dropped={files[0]} />);
  }

  const tools: Record<Tool, RenderDialog> = {
    filter: (props) => <FilterDialog {...props} />,
    addRow: (props) => <AddRowDialog {...props} onAdded={showAdded} />,
    import: (props) => <ImportDialog {...props} />,
    export: (props) => <ExportDialog {...props} />,
    graphql: (props) => <GraphqlDialog {...props} />,
  };
  const openTool = (tool: Tool): void => open(tools[tool]);

  return (
    <>
      <Toolbar screen={screen} onTool={openTool} onJump={(row) => setTarget({ row })} />
      <Chips
        screen={screen}
        onSave={() => open((props) => <SaveViewDialog {...props} />)}
        onDrop={() => open((props) => <DropViewDialog {...props} />)}
      />
      <main key={`table ${query.table}`}>
        <Grid
          screen={screen}
          target={target}
          onEdit={(edit) => void save(edit)}
          onDelete={({ rowId }) => open((props) => <DeleteRowDialog {...props} rowId={rowId} />)}
        >
          <NoRows screen={screen} onTool={openTool} />
        </Grid>
        {state.groupBy !== undefined && <Chart screen={screen} by={state.groupBy} />}
      </main>
      {dialog?.render({ screen, onClose: () => setDialog(undefined) })}
      {unsaved[0] && (
        <UnsavedEditDialog
          key={unsaved[0]}
          server={server}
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
