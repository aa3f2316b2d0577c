import type { VNode } from 'preact';
import { ColumnDialog } from '../define/column-dialog.js';
import type { DialogProps } from '../dialogs/dialog.js';
import { FilterDialog } from '../dialogs/filter-dialog.js';
import type { IconName } from '../parts/icon.js';
import { type PageState, groupedBy } from '../state/page-state.js';
import { type TableColumn, moveColumn, withName } from '../values/columns.js';
import { sortKeyOf } from '../values/order.js';
import { MenuItem, Popover, type PopoverProps } from './popover.js';
import { RangeFilter } from './range-filter.js';
import { ValueFilter } from './value-filter.js';

type Props = DialogProps & PopoverProps & { readonly column: TableColumn & { readonly isTime: boolean } };

export function HeaderMenu({ screen, column, anchor, onClose }: Props): VNode {
  const { state, columns, visibleColumns, group } = screen;
  const { name, label, type, isTime } = column;
  const isPinned = state.pin?.includes(name) ?? false;
  const isGrouped = group.includes(name);
  const position = visibleColumns.findIndex((other) => other.name === name);
  const item = (icon: IconName, text: string, change: PageState): VNode => (
    <MenuItem
      icon={icon}
      label={text}
      onClick={() => {
        screen.update(change);
        onClose();
      }}
    />
  );
  const move = (icon: IconName, text: string, to: TableColumn | undefined): VNode | undefined =>
    to && item(icon, text, moveColumn(columns, state, name, to.name));
  return (
    <Popover label={label} anchor={anchor} onClose={onClose}>
      <ValueFilter screen={screen} column={column} />
      {(type === 'NUMBER' || (isTime && type === 'TEXT')) && <RangeFilter screen={screen} column={column} />}
      <section class="items two">
        {item('ascending', 'Sort ascending', { orderBy: [sortKeyOf(column)] })}
        {item('descending', 'Sort descending', { orderBy: [{ ...sortKeyOf(column), ascending: false }] })}
        {item('group', isGrouped ? 'Ungroup' : 'Group by this', groupedBy(withName(group, name, !isGrouped)))}
        {item('chart', 'Chart', { groupBy: name, row: undefined })}
        {item('pin', isPinned ? 'Unpin' : 'Pin', { pin: withName(state.pin, name, !isPinned) })}
        {item('hide', 'Hide', { hide: withName(state.hide, name, true) })}
        {move('left', 'Move left', visibleColumns[position - 1])}
        {move('right', 'Move right', visibleColumns[position + 1])}
        <MenuItem
          icon="filter"
          label="Other filter…"
          onClick={() => screen.open((props) => <FilterDialog {...props} column={name} />)}
        />
        {screen.canDefine && (
          <MenuItem
            icon="edit"
            label="Edit column…"
            onClick={() => screen.open((props) => <ColumnDialog {...props} name={name} />)}
          />
        )}
      </section>
    </Popover>
  );
}
