import type { Filter } from '../filter/filter.js';
import type { NamedFilter, ViewDefinition } from '../table.js';
import type { Json } from '../values/json.js';
import { textOf } from '../values/text.js';
import type { ViewCommand } from './command.js';

export function changeView(view: ViewDefinition, command: Exclude<ViewCommand, { type: 'dropView' }>): ViewDefinition {
  switch (command.type) {
    case 'setOrder':
      return { ...view, order: command.keys };
    case 'clearFilters':
      return { ...view, filters: [] };
    case 'setFilter':
      return { ...view, filters: withFilter(view.filters, command.id, command.where) };
    case 'filterWhere':
      return { ...view, filters: withEquality(view.filters, command.column, command.value) };
  }
}

function withFilter(filters: readonly NamedFilter[], filterId: string, where: Filter | null): readonly NamedFilter[] {
  const position = filters.findIndex((filter) => filter.filterId === filterId);
  if (!where) return filters.filter((_filter, at) => at !== position);
  return position < 0 ? [...filters, { filterId, where }] : filters.with(position, { filterId, where });
}

/** The id reads `column=value`, with `#2` and so on added if another filter has it. */
function withEquality(filters: readonly NamedFilter[], column: string, value: Json): readonly NamedFilter[] {
  const where: Filter = { column, eq: value };
  const baseId = `${column}=${textOf(value)}`;
  const namesakes = filters.filter(({ filterId }) => filterId.startsWith(baseId));
  if (namesakes.some((filter) => JSON.stringify(filter.where) === JSON.stringify(where))) return filters;
  const takenIds = new Set(namesakes.map(({ filterId }) => filterId));
  let filterId = baseId;
  for (let number = 2; takenIds.has(filterId); number++) filterId = `${baseId}#${number}`;
  return [...filters, { filterId, where }];
}
