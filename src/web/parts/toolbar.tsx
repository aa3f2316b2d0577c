import type { VNode } from 'preact';
import type { Screen } from '../state/screen.js';
import { Icon, type IconName } from './icon.js';
import { JumpBox } from './jump-box.js';
import { SearchBox } from './search-box.js';
import { Select, byName } from './select.js';

export type Tool = 'filter' | 'addRow' | 'import' | 'export' | 'graphql';

interface Props {
  readonly screen: Screen;
  readonly onTool: (tool: Tool) => void;
  readonly onJump: (row: number) => void;
}

export function Toolbar({ screen, onTool, onJump }: Props): VNode {
  const { columns, canWrite } = screen;
  const tool = (name: Tool, icon: IconName, label: string, isDisabled: boolean = false): VNode => (
    <button class="tool" title={label} aria-label={label} disabled={isDisabled} onClick={() => onTool(name)}>
      <Icon name={icon} />
      <span>{label}</span>
    </button>
  );
  return (
    <div class="toolbar">
      <SearchBox screen={screen} />
      <JumpBox screen={screen} onFound={onJump} />
      {tool('filter', 'filter', 'Filter', columns.length === 0)}
      <Select<string | undefined>
        label="Group by"
        value={screen.state.groupBy}
        choices={[[undefined, 'None'], ...byName(columns)]}
        onChange={(groupBy) => screen.update({ groupBy })}
      />
      <span class="spacer" />
      {canWrite && tool('addRow', 'plus', 'Add row')}
      {canWrite && tool('import', 'upload', 'Import')}
      {tool('export', 'download', 'Export', columns.length === 0)}
      {tool('graphql', 'code', 'GraphQL')}
    </div>
  );
}
