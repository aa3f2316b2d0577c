import type { Filter } from '../../client/index.js';
import type { Groups } from '../api/live-queries.js';
import { keyText } from '../values/cell-text.js';
import type { TableColumn } from '../values/columns.js';
import { displayOf } from '../values/display.js';
import { quoteName, quoteText } from '../values/expression-text.js';
import { countOf } from '../values/format.js';
import { ticksFilter } from '../values/header-filters.js';
import { DAY_MS, timeOf } from '../values/times.js';

export type Shape = 'bars' | 'histogram' | 'line';

export interface Point {
  readonly label: string;
  /** A shorter label, for the axis. */
  readonly tick?: string;
  readonly figure: number | null;
  /** Keeps this point's rows. */
  readonly filter: Filter;
}

/** How a column's rows are grouped for a chart, and how the groups become points. */
export interface Series {
  readonly shape: Shape;
  /** Gives a row's group. Without it, the cell does. */
  readonly expression?: string;
  /** `empty` is the figure of a stretch with no rows. */
  points(groups: Groups, empty: number | null): Point[];
  caption(groups: Groups): string;
}

export interface Extent {
  readonly min: number;
  readonly max: number;
}

/** One for each year that a time can have. */
export const MOST_GROUPS = 10_000;
const MOST_BINS = 40;
const MOST_PERIODS = 200;
/** Each with its shortest length in milliseconds, and the characters of an ISO time that name it. */
const UNITS = [
  ['second', 1000, 19],
  ['minute', 60_000, 16],
  ['hour', 3_600_000, 16],
  ['day', DAY_MS, 10],
  ['week', 7 * DAY_MS, 10],
  ['month', 28 * DAY_MS, 7],
  ['year', 365 * DAY_MS, 4],
] as const;

export function barSeries(column: TableColumn): Series {
  const display = displayOf(column);
  return {
    shape: 'bars',
    points: ({ groups }) =>
      groups.map(({ key, figure }) => ({
        label: display(key) || keyText(key),
        figure,
        filter: ticksFilter({ column: column.name, keys: [key] })!,
      })),
    caption: ({ groups, groupCount }) =>
      `${groups.length < groupCount ? `The top ${groups.length} of ` : ''}${countOf(groupCount, 'group')}`,
  };
}

/** Bins are 1, 2 or 5 times a power of ten wide, so they stay as they are while the extremes move a little. */
export function histogramSeries(column: TableColumn, { min, max }: Extent, isWhole: boolean): Series {
  const least = Math.max(max / MOST_BINS - min / MOST_BINS, Math.abs(max) * 1e-12, isWhole || min === max ? 1 : 1e-300);
  const power = Math.floor(Math.log10(least));
  const digit = [1, 2, 5, 10].find((candidate) => Number(`${candidate}e${power}`) >= least) ?? 10;
  // From decimal text, so that the third edge of 0.1 is 0.3.
  const edge = (bin: number): number => Number(`${bin * digit}e${power}`);
  const display = displayOf(column);
  return {
    shape: 'histogram',
    expression: `floor(round(${quoteName(column.name)} / ${edge(1)}, 9))`,
    points({ groups }, empty) {
      const figures = new Map(groups.flatMap(({ key, figure }) => (typeof key === 'number' ? [[key, figure]] : [])));
      const first = Math.min(...figures.keys());
      const length = Math.min(Math.max(...figures.keys()) - first + 1, MOST_PERIODS);
      return Array.from({ length }, (_, at) => {
        const [gte, lt] = [edge(first + at), edge(first + at + 1)];
        const label = isWhole && edge(1) === 1 ? display(gte) : `${display(gte)} to under ${display(lt)}`;
        return {
          label,
          tick: display(gte),
          figure: figures.get(first + at) ?? empty,
          filter: { column: column.name, gte, lt },
        };
      });
    },
    caption: () => `In steps of ${display(edge(1))}`,
  };
}

export function lineSeries(timeExpression: string, { min, max }: Extent): Series {
  const [unit, length, characters] = UNITS.find(([, ms]) => (max - min) / ms <= MOST_PERIODS) ?? UNITS.at(-1)!;
  const expression = `date_trunc('${unit}', ${timeExpression})`;
  function after(time: number): number {
    const date = new Date(time);
    if (unit === 'year') return date.setUTCFullYear(date.getUTCFullYear() + 1);
    return unit === 'month' ? date.setUTCMonth(date.getUTCMonth() + 1) : time + length;
  }
  return {
    shape: 'line',
    expression,
    points({ groups }, empty) {
      const figures = new Map(
        groups.flatMap(({ key, figure }) => (timeOf(key) === undefined ? [] : [[timeOf(key)!, figure]])),
      );
      const last = Math.max(...figures.keys());
      const points: Point[] = [];
      for (let time = Math.min(...figures.keys()); time <= last && points.length <= MOST_GROUPS; time = after(time)) {
        const iso = new Date(time).toISOString();
        const key = length < DAY_MS ? `${iso.slice(0, 19)}Z` : iso.slice(0, 10);
        const label = iso.slice(0, characters).replace('T', ' ');
        points.push({
          label,
          figure: figures.get(time) ?? empty,
          filter: { expression: `${expression} = ${quoteText(key)}` },
        });
      }
      return points;
    },
    caption: () => `By ${unit}${length < DAY_MS ? ', in UTC' : ''}`,
  };
}
