import type { VNode } from 'preact';
import { ColumnDialog } from '../define/column-dialog.js';
import { RulesDialog } from '../define/rules-dialog.js';
import { DropTableDialog } from '../dialogs/delete-dialogs.js';
import type { DialogProps } from '../dialogs/dialog.js';
import { ExportDialog } from '../dialogs/export-dialog.js';
import { GraphqlDialog } from '../dialogs/graphql-dialog.js';
import { ImportDialog } from '../dialogs/import-dialog.js';
import type { IconName } from '../parts/icon.js';
import type { RenderDialog } from '../state/screen.js';
import { MenuItem, Popover, type PopoverProps } from './popover.js';

export function TableMenu({ screen, anchor, onClose }: DialogProps & PopoverProps): VNode {
  const { canWrite, canDefine } = screen;
  const exists = screen.tables.some(({ name }) => name === screen.query.table);
  const item = (icon: IconName, label: string, render: RenderDialog): VNode => (
    <MenuItem icon={icon} label={label} isDangerous={icon === 'trash'} onClick={() => screen.open(render)} />
  );
  return (
    <Popover label="More" anchor={anchor} onClose={onClose}>
      <section class="items">
        {canWrite && item('upload', 'Import a file…', (props) => <ImportDialog {...props} />)}
        {exists && item('download', 'Export as…', (props) => <ExportDialog {...props} />)}
        {item('code', 'Show the GraphQL', (props) => (
          <GraphqlDialog {...props} />
        ))}
      </section>
      {canDefine && (
        <section class="items">
          {item('plus', 'Add a column…', (props) => (
            <ColumnDialog {...props} />
          ))}
          {item('link', 'Keys, links and checks…', (props) => (
            <RulesDialog {...props} />
          ))}
        </section>
      )}
      {canWrite && exists && (
        <section class="items">
          {item('redo', 'Replace the rows…', (props) => (
            <ImportDialog {...props} startsReplacing />
          ))}
          {canDefine && item('trash', 'Drop the table…', (props) => <DropTableDialog {...props} />)}
        </section>
      )}
    </Popover>
  );
}
