import type { VNode } from 'preact';
import type { Measure, TotalKind } from '../api/live-queries.js';
import type { TableColumn } from '../values/columns.js';
import { Select, TOTAL_CHOICES, byLabel } from './select.js';

interface Props {
  readonly columns: readonly TableColumn[];
  readonly measure: Measure;
  readonly onColumn: (column: string | undefined) => void;
  readonly onTotal: (total: TotalKind) => void;
}

export function MeasureSelects({ columns, measure: { column, total }, onColumn, onTotal }: Props): VNode {
  const numeric = byLabel(columns.filter(({ type }) => type === 'NUMBER'));
  return (
    <>
      <Select<string | undefined>
        label="Show"
        value={column}
        choices={[[undefined, 'Row count'], ...numeric]}
        onChange={onColumn}
      />
      {column !== undefined && <Select label="As" value={total} choices={TOTAL_CHOICES} onChange={onTotal} />}
    </>
  );
}
