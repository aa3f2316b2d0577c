import type { VNode } from 'preact';
import type { Screen } from '../state/screen.js';
import { describeFilter, joinFilters } from '../values/filters.js';
import { isAscending } from '../values/order.js';
import { Icon, type IconName } from './icon.js';

interface Props {
  readonly screen: Screen;
  readonly onSave: () => void;
  readonly onDrop: () => void;
}

/** The filters and sort keys in force. The page's own can be removed; the named view's are everyone's. */
export function Chips({ screen, onSave, onDrop }: Props): VNode {
  const { state, query, sharedFilters, privateFilters, order, canWrite, update } = screen;
  const isPrivate = query.where !== undefined || state.orderBy !== undefined;
  const isShared = sharedFilters.length > 0 || (order.length > 0 && !state.orderBy);
  const isDefault = query.view === 'default';
  const removeKey = (position: number): void =>
    update({ orderBy: order.length > 1 ? order.toSpliced(position, 1) : undefined });
  return (
    <div class="chips">
      <ul aria-label="Filters and order">
        {sharedFilters.map((filter) => (
          <Chip icon="filter" text={describeFilter(filter)} />
        ))}
        {privateFilters.map((filter, position) => (
          <Chip
            icon="filter"
            text={describeFilter(filter)}
            onRemove={() => update({ where: joinFilters(privateFilters.toSpliced(position, 1)) })}
          />
        ))}
        {order.map((key, position) => (
          <Chip
            icon={isAscending(key) ? 'ascending' : 'descending'}
            text={key.column}
            onRemove={state.orderBy && (() => removeKey(position))}
          />
        ))}
      </ul>
      {!isPrivate && !isShared && screen.columns.length > 0 && (
        <span class="hint">All rows, in insertion order. Click a header to sort.</span>
      )}
      {isPrivate && (
        <button class="plain" onClick={() => update({ where: undefined, search: undefined, orderBy: undefined })}>
          Clear
        </button>
      )}
      <span class="spacer" />
      {canWrite && isPrivate && (
        <button class="plain accent" onClick={onSave}>
          <Icon name="save" /> Save as view
        </button>
      )}
      {canWrite && (isDefault ? isShared : screen.views.includes(query.view)) && (
        <button class="plain" onClick={onDrop}>
          {isDefault ? 'Reset view' : 'Delete view'}
        </button>
      )}
    </div>
  );
}

function Chip({ icon, text, onRemove }: { icon: IconName; text: string; onRemove?: () => void }): VNode {
  const meaning = icon === 'filter' ? text : `${text}, ${icon}`;
  return (
    <li class={onRemove ? 'chip' : 'chip shared'} title={onRemove ? meaning : `${meaning}\nPart of the shared view`}>
      <Icon name={icon} />
      <span class="name">{text}</span>
      {onRemove && (
        <button class="plain" aria-label={`Remove ${meaning}`} onClick={onRemove}>
          <Icon name="close" />
        </button>
      )}
    </li>
  );
}
