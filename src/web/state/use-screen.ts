import { useMemo, useState } from 'preact/hooks';
import { definitionQuery } from '../api/live-queries.js';
import type { ViewQuery } from '../api/reads.js';
import { COMPUTED_ROW_ID, ROW_ID, type TableColumn, arrange, columnsOf } from '../values/columns.js';
import { joinFilters, splitFilter } from '../values/filters.js';
import { History } from './history.js';
import { readPageState } from './page-state.js';
import type { Screen } from './screen.js';
import { useLive } from './use-live.js';

export type ScreenSource = Pick<
  Screen,
  'server' | 'state' | 'tables' | 'canWrite' | 'canDefine' | 'navigate' | 'refreshCatalog'
>;

/** A server takes 64 by default. A wider table is searched in all of its columns. */
const MOST_SEARCHED_COLUMNS = 60;

export function useScreen(source: ScreenSource, actions: Pick<Screen, 'notify' | 'open'>): Screen {
  const { server, state, tables, navigate } = source;
  const { table = 'default', view = 'default', search = '', orderBy } = state;
  const found = tables.find(({ name }) => name === table);
  const columns = useMemo(() => columnsOf(found), [found]);
  const arrangement = JSON.stringify([state.columns, state.hide, state.pin]);
  const visibleColumns = useMemo(() => arrange(columns, state), [columns, arrangement]);

  const privateFilters = splitFilter(state.where ?? {});
  const match = matchOf(search, visibleColumns);
  const computed = match || orderBy?.some(({ column }) => column === ROW_ID.name) ? COMPUTED_ROW_ID : undefined;
  const query = { table, view, where: joinFilters(privateFilters), orderBy, computed, match };
  const live = useLive(server, definitionQuery(query));
  const shared = live.isStale ? undefined : live.result;

  const [, setWrites] = useState(0);
  const history = useMemo(
    () =>
      new History(server, table, () => {
        setWrites((count) => count + 1);
        source.refreshCatalog();
      }),
    [server, table],
  );
  // From the URL and not from `state`, since a timer or a write may call this long after the render.
  const update: Screen['update'] = (change, how) =>
    navigate({ table, ...readPageState(location.search).state, ...change }, how);
  return {
    ...source,
    ...actions,
    query,
    definition: found?.definition ?? { table },
    columns,
    visibleColumns,
    group: state.group ?? [],
    views: found?.views.map(({ name }) => name) ?? [],
    sharedFilters: shared?.filters.flatMap((filter) => splitFilter(filter.where)) ?? [],
    privateFilters,
    order: orderBy ?? (match ? undefined : shared?.order) ?? [],
    history,
    update,
    addFilter(filter) {
      if (privateFilters.some((present) => JSON.stringify(present) === JSON.stringify(filter))) return;
      update({ where: joinFilters([...privateFilters, filter]) });
    },
  };
}

/** A match in a column further left ranks higher, and one in the row's id lowest. */
function matchOf(text: string, columns: readonly TableColumn[]): ViewQuery['match'] {
  if (text.trim() === '') return undefined;
  if (columns.length > MOST_SEARCHED_COLUMNS) return { text };
  return { text, columns: [...columns, ROW_ID].map(({ name }) => name) };
}
