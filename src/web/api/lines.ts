import type { Json, Row } from '../../client/index.js';
import {
  type Figures,
  type Measure,
  type Measured,
  type TotalKind,
  readTotals,
  selectMeasure,
  selectTotals,
} from './live-queries.js';
import { type Bind, type LiveQuery, liveQuery } from './live-query.js';
import { MOST_PIVOT_COLUMNS, pivotFigures } from './pivot.js';
import type { ViewQuery } from './reads.js';

export interface Group {
  readonly path: readonly Json[];
  readonly count: number;
  readonly figures: Figures;
}

/** One line of the grid. `key` stays the same while the line moves. */
export type Line =
  | { readonly key: string; readonly row: Row; readonly group?: undefined }
  | { readonly key: string; readonly group: Group; readonly row?: undefined };

export interface LineRange {
  readonly offset: number;
  readonly limit: number;
  /** Null for every column. */
  readonly only: readonly string[] | null;
}

export interface Lines extends Omit<LineRange, 'limit'> {
  readonly lines: readonly Line[];
  /** Of the whole view. */
  readonly count: number;
  readonly rowCount: number;
}

export interface Outline {
  readonly by: readonly string[];
  readonly depth: number;
  readonly toggled: readonly (readonly Json[])[];
  readonly totalled: readonly string[];
  readonly total: TotalKind;
  readonly styled: readonly string[];
  readonly pivot?: { readonly by: string; readonly measure: Measure };
}

interface OutlineLine extends Measured {
  readonly path: Json[];
  readonly row?: (Row & Record<`style${number}`, string | null>) | null;
  readonly across?: (Measured & { key: [Json] })[];
}

export function rowKey(rowId: string): string {
  return `row ${rowId}`;
}

export function lineOf(row: Row): Line {
  return { key: rowKey(row.rowId), row };
}

export function rowLinesQuery(query: ViewQuery, { offset, limit, only }: LineRange): LiveQuery<Lines> {
  return liveQuery(
    'Lines',
    query,
    (bind) =>
      `count rows(${selectRange(bind, offset, limit)}) { rowId columns(only: ${bind('only', '[String!]', only)}) }`,
    ({ count, rows }: { count: number; rows: Row[] }) => ({
      offset,
      only,
      count,
      rowCount: count,
      lines: rows.map(lineOf),
    }),
  );
}

/** Without the outline's first line, the grand total, which the grid has in its footer. */
export function outlineQuery(query: ViewQuery, outline: Outline, { offset, limit, only }: LineRange): LiveQuery<Lines> {
  const { by, depth, toggled, totalled, total, styled, pivot } = outline;
  const selectPivot = (bind: Bind, { by: across, measure }: NonNullable<Outline['pivot']>): string =>
    `${selectMeasure(bind, measure)}
        across(by: ${bind('across', '[String!]!', [across])}, limit: ${MOST_PIVOT_COLUMNS}) { key ${selectMeasure(bind, measure)} }`;
  const selectRow = (bind: Bind): string => {
    const styles = styled.map((column, at) => `style${at}: style(column: ${bind(`styled${at}`, 'String', column)})`);
    return `row { rowId columns(only: ${bind('only', '[String!]', only)}) style ${styles.join(' ')} }
        ${selectTotals(bind, totalled, total)}`;
  };

  function readLine(line: OutlineLine): Line {
    const { path, count, row, across } = line;
    if (row)
      return lineOf({ ...row, styles: Object.fromEntries(styled.map((name, at) => [name, row[`style${at}`] ?? ''])) });
    const figures = across ? pivotFigures(line, across) : readTotals(line, totalled);
    return { key: `group ${JSON.stringify(path)}`, group: { path, count, figures } };
  }

  return liveQuery(
    'Outline',
    query,
    (bind) => `count
    outline(by: ${bind('by', '[String!]!', by)}, depth: ${bind('depth', 'Int', depth)}, toggled: ${bind('toggled', '[[JSON]!]', toggled)}, ${selectRange(bind, offset + 1, limit)}) {
      count
      lines {
        path
        count
        ${pivot ? selectPivot(bind, pivot) : selectRow(bind)}
      }
    }`,
    (view: { count: number; outline: { count: number; lines: OutlineLine[] } }) => ({
      offset,
      only: pivot ? null : only,
      count: Math.max(0, view.outline.count - 1),
      rowCount: view.count,
      lines: view.outline.lines.map(readLine),
    }),
  );
}

function selectRange(bind: Bind, offset: number, limit: number): string {
  return `offset: ${bind('offset', 'Int!', offset)}, limit: ${bind('limit', 'Int!', limit)}`;
}
