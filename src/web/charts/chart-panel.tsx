import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { type Groups, type Measure, extentQuery, groupsQuery } from '../api/live-queries.js';
import type { LiveQuery } from '../api/live-query.js';
import type { ViewQuery } from '../api/reads.js';
import { MeasureSelects } from '../parts/measure-selects.js';
import { Select, byLabel } from '../parts/select.js';
import { SidePanel } from '../parts/side-panel.js';
import type { Screen } from '../state/screen.js';
import { useColumnKind } from '../state/use-column-kind.js';
import { useLive } from '../state/use-live.js';
import type { TableColumn } from '../values/columns.js';
import { displayOf } from '../values/display.js';
import { quoteName } from '../values/expression-text.js';
import { formatFigure } from '../values/format.js';
import { Plot } from './plot.js';
import { MOST_GROUPS, type Series, barSeries, histogramSeries, lineSeries } from './series.js';

const MOST_BARS = 30;

/** A live chart of one column, in the shape that suits it. A click on a point filters by it. */
export function ChartPanel({ screen, by }: { readonly screen: Screen; readonly by: string }): VNode {
  const { state, columns, update } = screen;
  const measure = { column: state.groupColumn, total: state.groupTotal ?? 'SUM' };
  const column = columns.find(({ name }) => name === by);
  return (
    <SidePanel
      label="Chart"
      title={
        <Select label="Chart of" value={by} choices={byLabel(columns)} onChange={(groupBy) => update({ groupBy })} />
      }
      onClose={() => update({ groupBy: undefined, groupColumn: undefined, groupTotal: undefined })}
    >
      <div class="measure">
        <MeasureSelects
          columns={columns}
          measure={measure}
          onColumn={(groupColumn) => update({ groupColumn })}
          onTotal={(groupTotal) => update({ groupTotal })}
        />
      </div>
      {column ? (
        <LiveChart key={by} screen={screen} column={column} measure={measure} />
      ) : (
        <p>No row has this column.</p>
      )}
    </SidePanel>
  );
}

function LiveChart({ screen, column, measure }: { screen: Screen; column: TableColumn; measure: Measure }): VNode {
  const { server, query } = screen;
  const kind = useColumnKind(screen, column);
  const name = quoteName(column.name);
  const time = kind === 'times' ? name : kind === 'times with slashes' ? `replace(${name}, '/', '-')` : undefined;
  const epoch = time && `epoch_ms(${time})`;
  const measuring = epoch ? extentQuery(withColumn(query, epoch), epoch) : extentQuery(query, column.name);
  const extent = useLive(server, kind && kind !== 'text' ? measuring : undefined);
  let series: Series | undefined;
  if (kind === 'text' || extent.result === null) series = barSeries(column);
  else if (time && extent.result) series = lineSeries(time, extent.result);
  else if (extent.result) series = histogramSeries(column, extent.result, kind === 'whole numbers');

  // Steps that fit the last filter could split the next one's rows into far too many groups.
  const wanted = useRef<ReturnType<typeof seriesQuery> | undefined>(undefined);
  if (kind === 'text' || !extent.isStale) wanted.current = series && seriesQuery(query, column, series, measure);
  const { result, error = extent.error, isStale } = useLive(server, wanted.current);
  const measured = screen.columns.find(({ name }) => name === measure.column);
  const display = (figure: number | null): string =>
    (measured?.format && displayOf(measured)(figure)) || formatFigure(figure);
  if (error !== undefined) return <p class="problem">{error}</p>;
  return (
    <>
      <div class="contents" aria-busy={isStale}>
        {result && (
          <Plot
            key={result.series.shape}
            shape={result.series.shape}
            points={result.series.points(result.groups, measured ? null : 0)}
            display={display}
            onPick={screen.addFilter}
          />
        )}
      </div>
      <footer>{result && `${result.series.caption(result.groups)}. Click to filter.`}</footer>
    </>
  );
}

/** The answer carries its series, since the next series may have other bins. */
function seriesQuery(
  query: ViewQuery,
  { name }: TableColumn,
  series: Series,
  measure: Measure,
): LiveQuery<{ series: Series; groups: Groups }> {
  const { expression } = series;
  const live =
    expression === undefined
      ? groupsQuery('Groups', query, { by: name, measure, order: 'largest', limit: MOST_BARS })
      : groupsQuery('Groups', withColumn(query, expression), {
          by: expression,
          measure,
          order: 'key',
          limit: MOST_GROUPS,
        });
  return { ...live, read: (view) => ({ series, groups: live.read(view) }) };
}

/** The new column is named after its expression. */
function withColumn(query: ViewQuery, expression: string): ViewQuery {
  return { ...query, computed: [...(query.computed ?? []), { name: expression, expression }] };
}
