import type { VNode } from 'preact';
import { groupedBy } from '../state/page-state.js';
import type { Screen } from '../state/screen.js';
import { labelOf, withName } from '../values/columns.js';
import { describeFilter, joinFilters } from '../values/filters.js';
import { isAscending } from '../values/order.js';
import { Icon, type IconName } from './icon.js';

interface Props {
  readonly screen: Screen;
  readonly onSave: () => void;
  readonly onDrop: () => void;
}

/** The filters, sort keys and groups in force. The page's own can be removed; the named view's are everyone's. */
export function Chips({ screen, onSave, onDrop }: Props): VNode {
  const { state, query, sharedFilters, privateFilters, order, group, canDefine, update } = screen;
  const isPrivate = query.where !== undefined || query.match !== undefined || state.orderBy !== undefined;
  const isShared = sharedFilters.length > 0 || (order.length > 0 && !state.orderBy);
  const label = (name: string): string => labelOf(screen.columns, name);
  const isDefault = query.view === 'default';
  const removeKey = (position: number): void =>
    update({ orderBy: order.length > 1 ? order.toSpliced(position, 1) : undefined });
  return (
    <div class="chips">
      <ul aria-label="Filters and order">
        {sharedFilters.map((filter) => (
          <Chip icon="filter" text={describeFilter(filter, label)} />
        ))}
        {privateFilters.map((filter, position) => (
          <Chip
            icon="filter"
            text={describeFilter(filter, label)}
            onRemove={() => update({ where: joinFilters(privateFilters.toSpliced(position, 1)) })}
          />
        ))}
        {order.map((key, position) => (
          <Chip
            icon={isAscending(key) ? 'ascending' : 'descending'}
            text={label(key.column)}
            onRemove={state.orderBy && (() => removeKey(position))}
          />
        ))}
        {group.map((name) => (
          <Chip icon="group" text={label(name)} onRemove={() => update(groupedBy(withName(group, name, false)))} />
        ))}
        {group.length > 0 && state.pivot !== undefined && (
          <Chip
            icon="table"
            text={`Pivot on ${label(state.pivot)}`}
            onRemove={() => update({ pivot: undefined, pivotColumn: undefined })}
          />
        )}
      </ul>
      {query.match && order.length === 0 && <span class="hint">Best matches first.</span>}
      {query.match && order.length > 0 && (
        <button class="plain accent" onClick={() => update({ orderBy: undefined })}>
          Sort by best match
        </button>
      )}
      {!isPrivate && !isShared && group.length === 0 && screen.columns.length > 0 && (
        <span class="hint">All rows, in insertion order. Click a header to sort.</span>
      )}
      {isPrivate && (
        <button class="plain" onClick={() => update({ where: undefined, search: undefined, orderBy: undefined })}>
          Clear
        </button>
      )}
      <span class="spacer" />
      {canDefine && isPrivate && (
        <button class="plain accent" onClick={onSave}>
          <Icon name="save" /> Save as view
        </button>
      )}
      {canDefine && (isDefault ? isShared : screen.views.includes(query.view)) && (
        <button class="plain" onClick={onDrop}>
          {isDefault ? 'Reset view' : 'Delete view'}
        </button>
      )}
    </div>
  );
}

function Chip({ icon, text, onRemove }: { icon: IconName; text: string; onRemove?: () => void }): VNode {
  const meaning = icon === 'filter' || icon === 'table' ? text : `${text}, ${icon}`;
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
