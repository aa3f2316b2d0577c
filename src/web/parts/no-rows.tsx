import type { VNode } from 'preact';
import type { Screen } from '../state/screen.js';
import { Message } from './message.js';

interface Props {
  readonly screen: Screen;
  readonly onAddRow: () => void;
  readonly onImport: () => void;
}

export function NoRows({ screen, onAddRow, onImport }: Props): VNode {
  const { query, canWrite } = screen;
  const isNarrowed = query.where !== undefined || query.match !== undefined;
  if (screen.columns.length > 0 && (isNarrowed || screen.sharedFilters.length > 0)) {
    return (
      <Message icon="filter" title="No rows match" text="Rows will appear here as soon as one passes the filters.">
        {isNarrowed && (
          <button onClick={() => screen.update({ where: undefined, search: undefined })}>Clear my filters</button>
        )}
      </Message>
    );
  }
  const ways = canWrite
    ? 'Drop a CSV, Excel, JSON or Parquet file on this page, or write from any GraphQL client. '
    : '';
  return (
    <Message
      icon="table"
      title={`No rows in “${query.table}” yet`}
      text={`${ways}Rows appear here as they are written.`}
    >
      {canWrite && (
        <>
          <button class="primary" onClick={onImport}>
            Import a file
          </button>
          <button onClick={onAddRow}>Add the first row</button>
        </>
      )}
    </Message>
  );
}
