import type { VNode } from 'preact';
import { exportView } from '../api/files.js';
import { messageOf } from '../api/request-error.js';
import { FilterDialog } from '../dialogs/filter-dialog.js';
import { showReport } from '../dialogs/report-dialog.js';
import { ColumnsMenu } from '../menus/columns-menu.js';
import { GroupMenu } from '../menus/group-menu.js';
import { TableMenu } from '../menus/table-menu.js';
import type { Screen } from '../state/screen.js';
import { sheetOf } from '../state/sheet.js';
import { Icon, type IconName } from './icon.js';
import { JumpBox } from './jump-box.js';
import { SearchBox } from './search-box.js';

interface Props {
  readonly screen: Screen;
  readonly onAddRow: () => void;
  readonly onJump: (row: number) => void;
}

export function Toolbar({ screen, onAddRow, onJump }: Props): VNode {
  const { server, state, columns, visibleColumns, group, open } = screen;
  const isEmpty = columns.length === 0;
  const hasChart = state.groupBy !== undefined && state.row === undefined;
  const tell = (error: unknown): void => screen.notify(messageOf(error));
  const tool = (icon: IconName, label: string, onClick: (anchor: Element) => void, isOn: boolean = false): VNode => (
    <button
      class={isOn ? 'tool on' : 'tool'}
      title={label}
      aria-label={label}
      disabled={isEmpty && icon !== 'plus' && icon !== 'more'}
      onClick={({ currentTarget }) => onClick(currentTarget)}
    >
      <Icon name={icon} />
      <span>{label}</span>
    </button>
  );
  function toggleChart(): void {
    const groupBy = state.groupBy ?? (visibleColumns.find(({ type }) => type === 'TEXT') ?? columns[0])?.name;
    screen.update({ groupBy: hasChart ? undefined : groupBy, row: undefined });
  }
  return (
    <div class="toolbar">
      <div class="boxes">
        <SearchBox screen={screen} />
        {group.length === 0 && <JumpBox screen={screen} onFound={onJump} />}
      </div>
      {tool('filter', 'Filter', () => open((props) => <FilterDialog {...props} />))}
      {tool(
        'table',
        'Columns',
        (anchor) => open((props) => <ColumnsMenu {...props} anchor={anchor} />),
        visibleColumns.length < columns.length,
      )}
      {tool('group', 'Group', (anchor) => open((props) => <GroupMenu {...props} anchor={anchor} />), group.length > 0)}
      {tool('chart', 'Chart', toggleChart, hasChart)}
      <span class="spacer" />
      {screen.canWrite && tool('plus', 'Add row', onAddRow)}
      {tool('download', 'Excel', () => void exportView(server, sheetOf(screen), 'xlsx').catch(tell))}
      {tool('print', 'Report', () => void showReport(screen).catch(tell))}
      {tool('more', 'More', (anchor) => open((props) => <TableMenu {...props} anchor={anchor} />))}
    </div>
  );
}
