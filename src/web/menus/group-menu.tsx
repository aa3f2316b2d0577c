import type { VNode } from 'preact';
import type { DialogProps } from '../dialogs/dialog.js';
import { MeasureSelects } from '../parts/measure-selects.js';
import { Select, byLabel } from '../parts/select.js';
import { groupedBy } from '../state/page-state.js';
import { MenuItem, Popover, type PopoverProps } from './popover.js';

export function GroupMenu({ screen, anchor, onClose }: DialogProps & PopoverProps): VNode {
  const { state, columns, group, update } = screen;
  const choicesBeside = (chosen: string | undefined): [string | undefined, string][] => [
    [undefined, 'None'],
    ...byLabel(columns.filter(({ name }) => name === chosen || !group.includes(name))),
  ];
  function setLevel(level: number, name: string | undefined): void {
    update(groupedBy(group.toSpliced(level, 1, ...(name === undefined ? [] : [name]))));
  }
  return (
    <Popover label="Group" anchor={anchor} onClose={onClose}>
      <section class="selects">
        {[...group, undefined].map((name, level) => (
          <Select
            label={level === 0 ? 'Group by' : 'Then by'}
            value={name}
            choices={choicesBeside(name)}
            onChange={(picked) => setLevel(level, picked)}
          />
        ))}
      </section>
      {group.length > 0 && (
        <>
          <section class="selects">
            <Select
              label="Pivot on"
              value={state.pivot}
              choices={choicesBeside(state.pivot)}
              onChange={(pivot) => update({ pivot })}
            />
            {state.pivot !== undefined && (
              <MeasureSelects
                columns={columns}
                measure={{ column: state.pivotColumn, total: state.total ?? 'SUM' }}
                onColumn={(pivotColumn) => update({ pivotColumn })}
                onTotal={(total) => update({ total })}
              />
            )}
          </section>
          <section class="items two">
            <MenuItem
              icon="open"
              label="Open all"
              onClick={() => update({ depth: group.length + 1, toggled: undefined })}
            />
            <MenuItem icon="closed" label="Close all" onClick={() => update({ depth: 1, toggled: undefined })} />
          </section>
        </>
      )}
    </Popover>
  );
}
