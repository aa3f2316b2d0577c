import type { Row } from '../../client/index.js';
import { quoteText } from '../values/expression-text.js';
import { type FirstRows, firstRowsQuery } from './live-queries.js';
import { type LiveQuery, liveQuery } from './live-query.js';
import { EVERY_ROW } from './reads.js';

export interface RowDetail {
  readonly row: Row;
  /** By the link's name. */
  readonly parents: ReadonlyMap<string, Row | null>;
  /** By the name of the children. */
  readonly children: ReadonlyMap<string, FirstRows>;
}

type Answer = Row & Record<`parent${number}`, Row | null> & Record<`children${number}`, FirstRows>;

const MOST_CHILDREN = 8;
const MOST_CHANGES = 20;

/** Null while the row is absent. */
export function detailQuery(
  table: string,
  rowId: string,
  links: readonly string[],
  children: readonly string[],
): LiveQuery<RowDetail | null> {
  return liveQuery(
    'RowDetail',
    { table, view: EVERY_ROW, where: { expression: `row_id() = ${quoteText(rowId)}` } },
    (bind) => `rows(limit: 1) {
      ${[
        'rowId',
        'columns',
        ...links.map(
          (link, at) => `parent${at}: parent(link: ${bind(`parent${at}`, 'String!', link)}) { rowId columns }`,
        ),
        ...children.map(
          (link, at) =>
            `children${at}: children(link: ${bind(`children${at}`, 'String!', link)}) { count rows(limit: ${MOST_CHILDREN}) { rowId columns } }`,
        ),
      ].join('\n      ')}
    }`,
    ({ rows: [row] }: { rows: Answer[] }) =>
      row
        ? {
            row,
            parents: new Map(links.map((link, at) => [link, row[`parent${at}`]!])),
            children: new Map(children.map((link, at) => [link, row[`children${at}`]!])),
          }
        : null,
  );
}

/** The newest first. */
export function auditQuery(trail: string, table: string, rowId: string): LiveQuery<FirstRows> {
  const where = {
    and: [
      { column: 'table', eq: table },
      { column: 'rowId', eq: rowId },
    ],
  };
  const orderBy = [{ column: 'version', ascending: false }];
  return firstRowsQuery('AuditTrail', { table: trail, view: EVERY_ROW, where, orderBy }, MOST_CHANGES);
}
