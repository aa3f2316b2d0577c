import type { VNode } from 'preact';
import { type Bars, groupsQuery } from '../api/live-queries.js';
import type { Screen } from '../state/screen.js';
import { useLive } from '../state/use-live.js';
import { textOf } from '../values/cell-text.js';
import { countOf, formatFigure } from '../values/format.js';
import { Icon } from './icon.js';
import { Select, TOTAL_CHOICES, byName } from './select.js';

/** The largest groups of the view, as bars. A click on one filters by it. */
export function Chart({ screen, by }: { readonly screen: Screen; readonly by: string }): VNode {
  const { groupColumn: column, groupTotal: total = 'SUM' } = screen.state;
  const { result, error, isStale } = useLive(screen.server, groupsQuery(screen.query, { by, column, total }));
  const close = (): void => screen.update({ groupBy: undefined, groupColumn: undefined, groupTotal: undefined });
  return (
    <aside class="chart" aria-label="Groups" aria-busy={isStale}>
      <header>
        <h2>By {by}</h2>
        <button class="plain" aria-label="Close the chart" onClick={close}>
          <Icon name="close" />
        </button>
      </header>
      <div class="measure">
        <Select<string | undefined>
          label="Show"
          value={column}
          choices={[[undefined, 'Row count'], ...byName(screen.columns.filter(({ type }) => type === 'NUMBER'))]}
          onChange={(groupColumn) => screen.update({ groupColumn })}
        />
        {column !== undefined && (
          <Select
            label="As"
            value={total}
            choices={TOTAL_CHOICES}
            onChange={(groupTotal) => screen.update({ groupTotal })}
          />
        )}
      </div>
      {error !== undefined && <p class="problem">{error}</p>}
      {result && <BarList screen={screen} {...result} />}
    </aside>
  );
}

function BarList({ screen, by, bars, groupCount }: Bars & { readonly screen: Screen }): VNode {
  // Halved, so that the span between two extreme doubles is still finite.
  const halves = bars.map(({ figure }) => (figure ?? 0) / 2);
  const lowest = Math.min(0, ...halves);
  const span = Math.max(0, ...halves) - lowest || 1;
  const percent = (half: number): string => `${(half / span) * 100}%`;
  return (
    <>
      <ol>
        {bars.map(({ key, figure }, position) => (
          <li key={JSON.stringify(key)}>
            <button
              class="bar"
              title="Filter by this group"
              onClick={() => screen.addFilter(key === null ? { column: by, hasValue: false } : { column: by, eq: key })}
            >
              <span class="name" data-null={key === null || undefined}>
                {key === null ? 'no value' : textOf(key) || '""'}
              </span>
              <span class="figure">{formatFigure(figure)}</span>
              <span class="track">
                <span
                  class={halves[position]! < 0 ? 'fill negative' : 'fill'}
                  style={{
                    left: percent(Math.min(0, halves[position]!) - lowest),
                    width: percent(Math.abs(halves[position]!)),
                  }}
                />
              </span>
            </button>
          </li>
        ))}
      </ol>
      <p>{`${bars.length < groupCount ? `The top ${bars.length} of ` : ''}${countOf(groupCount, 'group')}`}</p>
    </>
  );
}
