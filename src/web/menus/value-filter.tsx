import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Filter, Json } from '../../client/index.js';
import { ROW_COUNT, groupsQuery } from '../api/live-queries.js';
import { Icon } from '../parts/icon.js';
import type { Screen } from '../state/screen.js';
import { useLive } from '../state/use-live.js';
import { keyText, textOf } from '../values/cell-text.js';
import type { TableColumn } from '../values/columns.js';
import { displayOf } from '../values/display.js';
import { joinFilters } from '../values/filters.js';
import { countOf, formatCount } from '../values/format.js';
import { readTicks, ticksFilter } from '../values/header-filters.js';

const MOST_VALUES = 100;
const PAUSE_MS = 150;

/** A column's values, with live counts under every other filter. A row passes if it has any value that is ticked. */
export function ValueFilter({ screen, column }: { readonly screen: Screen; readonly column: TableColumn }): VNode {
  const { server, query, privateFilters } = screen;
  const { name } = column;
  const [text, setText] = useState('');
  const own = privateFilters.find((filter) => readTicks(filter)?.column === name);
  const others = privateFilters.filter((filter) => filter !== own);
  const ticked = own ? readTicks(own)!.keys : [];
  const contains = column.type === 'NUMBER' ? text.replaceAll(',', '') : text;
  const found: Filter[] = text === '' ? [] : [{ column: name, contains, ignoreCase: true }];
  const counting = { by: name, measure: ROW_COUNT, order: 'largest', limit: MOST_VALUES } as const;
  const { result, error, isStale } = useLive(
    server,
    groupsQuery('Values', { ...query, where: joinFilters([...others, ...found]) }, counting),
    text === '' ? 0 : PAUSE_MS,
  );

  // Live counts must not reorder the list under the mouse.
  const [places] = useState(() => new Map<string, number>());
  const groups = result?.groups ?? [];
  for (const { key } of groups) if (!places.has(idOf(key))) places.set(idOf(key), places.size);
  const unlisted =
    result && text === '' ? ticked.filter((key) => !groups.some((group) => idOf(group.key) === idOf(key))) : [];
  const listed = [
    ...unlisted.map((key) => ({ key, figure: null })),
    ...groups.toSorted((a, b) => places.get(idOf(a.key))! - places.get(idOf(b.key))!),
  ];

  function tick(keys: readonly Json[]): void {
    const filter = ticksFilter({ column: name, keys });
    screen.update({ where: joinFilters(filter ? [...others, filter] : others) }, own && filter ? 'replace' : 'push');
  }
  const without = (key: Json): Json[] => ticked.filter((other) => idOf(other) !== idOf(key));
  const display = displayOf(column);
  return (
    <section>
      <label class="box">
        <Icon name="search" />
        <input
          aria-label="Find a value"
          placeholder={`Find in ${column.label}`}
          value={text}
          onInput={({ currentTarget }) => setText(currentTarget.value)}
        />
      </label>
      <ul class="ticks fixed" aria-label="Values" aria-busy={isStale}>
        {listed.map(({ key, figure }) => (
          <li key={idOf(key)}>
            <label title={keyText(key)}>
              <input
                type="checkbox"
                checked={without(key).length < ticked.length}
                onChange={({ currentTarget }) => tick(currentTarget.checked ? [...ticked, key] : without(key))}
              />
              <span class="name" data-null={key === null || undefined}>
                {display(key) || keyText(key)}
              </span>
              <small>{figure !== null && formatCount(figure)}</small>
            </label>
          </li>
        ))}
      </ul>
      <p class="foot">
        <span class={error === undefined ? undefined : 'problem'}>
          {error ??
            (result &&
              `${groups.length < result.groupCount ? `The top ${groups.length} of ` : ''}${countOf(result.groupCount, 'value')}`)}
        </span>
        {text !== '' && !isStale && groups.length > 1 && (
          <button class="plain accent" onClick={() => tick(groups.map(({ key }) => key))}>
            Tick these
          </button>
        )}
        {ticked.length > 0 && (
          <button class="plain accent" onClick={() => tick([])}>
            Untick all
          </button>
        )}
      </p>
    </section>
  );
}

/** Filters compare by text, so 30 and "30" are one value. */
function idOf(key: Json): string {
  return key === null ? '' : `=${textOf(key)}`;
}
