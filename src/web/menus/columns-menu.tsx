import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DialogProps } from '../dialogs/dialog.js';
import { Icon } from '../parts/icon.js';
import { arrange, withName } from '../values/columns.js';
import { formatCount } from '../values/format.js';
import { Popover, type PopoverProps } from './popover.js';

const MOST_LISTED = 200;

export function ColumnsMenu({ screen, anchor, onClose }: DialogProps & PopoverProps): VNode {
  const { state, columns, visibleColumns, update } = screen;
  const [text, setText] = useState('');
  const found = arrange(columns, { columns: state.columns }).filter(({ name, label }) =>
    `${name}\n${label}`.toLowerCase().includes(text.toLowerCase()),
  );
  const reset = { columns: undefined, hide: undefined, pin: undefined, widths: undefined };
  return (
    <Popover label="Columns" anchor={anchor} onClose={onClose}>
      <section>
        <label class="box">
          <Icon name="search" />
          <input
            aria-label="Find a column"
            placeholder="Find a column"
            value={text}
            onInput={({ currentTarget }) => setText(currentTarget.value)}
          />
        </label>
        <ul class="ticks">
          {found.slice(0, MOST_LISTED).map(({ name, label }) => {
            const isPinned = state.pin?.includes(name) ?? false;
            return (
              <li key={name}>
                <label>
                  <input
                    type="checkbox"
                    checked={!state.hide?.includes(name)}
                    onChange={({ currentTarget }) =>
                      update({ hide: withName(state.hide, name, !currentTarget.checked) })
                    }
                  />
                  <span class="name">{label}</span>
                </label>
                <button
                  class={isPinned ? 'plain accent' : 'plain'}
                  aria-label={`Pin ${label}`}
                  aria-pressed={isPinned}
                  onClick={() => update({ pin: withName(state.pin, name, !isPinned) })}
                >
                  <Icon name="pin" />
                </button>
              </li>
            );
          })}
        </ul>
        <p class="foot">
          <span>{`${formatCount(visibleColumns.length)} of ${formatCount(columns.length)} shown`}</span>
          {columns.length <= MOST_LISTED && (
            <button class="plain accent" onClick={() => update({ hide: columns.map(({ name }) => name) })}>
              Hide all
            </button>
          )}
          <button class="plain accent" onClick={() => update(reset)}>
            Reset
          </button>
        </p>
      </section>
    </Popover>
  );
}
