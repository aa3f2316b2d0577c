import { definitionQuery } from '../api/live-queries.js';
import type { Column } from '../api/reads.js';
import { joinFilters, splitFilter } from '../values/filters.js';
import { readPageState } from './page-state.js';
import type { Screen } from './screen.js';
import { useLive } from './use-live.js';

export type ScreenSource = Pick<Screen, 'server' | 'state' | 'tables' | 'canWrite' | 'navigate' | 'refreshCatalog'>;

const NO_COLUMNS: readonly Column[] = [];

export function useScreen(source: ScreenSource, notify: Screen['notify']): Screen {
  const { server, state, tables, navigate } = source;
  const { table = 'default', view = 'default', search = '', orderBy } = state;
  const privateFilters = splitFilter(state.where ?? {});
  const where = joinFilters(search.trim() === '' ? privateFilters : [...privateFilters, { search }]);
  const query = { table, view, where, orderBy };
  const shared = useLive(server, definitionQuery(query));
  const definition = shared.isStale ? undefined : shared.result;
  const { columns = NO_COLUMNS, views = [] } = tables.find(({ name }) => name === table) ?? {};
  // From the URL and not from `state`, since a timer or a write may call this long after the render.
  const update: Screen['update'] = (change, how) =>
    navigate({ table, ...readPageState(location.search).state, ...change }, how);
  return {
    ...source,
    query,
    columns,
    views: views.map(({ name }) => name),
    sharedFilters: definition?.filters.flatMap((filter) => splitFilter(filter.where)) ?? [],
    privateFilters,
    order: orderBy ?? definition?.order ?? [],
    update,
    addFilter(filter) {
      if (privateFilters.some((present) => JSON.stringify(present) === JSON.stringify(filter))) return;
      update({ where: joinFilters([...privateFilters, filter]) });
    },
    notify,
  };
}
