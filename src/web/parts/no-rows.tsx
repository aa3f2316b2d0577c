import type { VNode } from 'preact';
import type { Screen } from '../state/screen.js';
import { Message } from './message.js';
import type { Tool } from './toolbar.js';

export function NoRows({ screen, onTool }: { readonly screen: Screen; onTool: (tool: Tool) => void }): VNode {
  const { query, canWrite } = screen;
  if (screen.columns.length > 0 && (query.where || screen.sharedFilters.length > 0)) {
    return (
      <Message icon="filter" title="No rows match" text="Rows will appear here as soon as one passes the filters.">
        {query.where && (
          <button onClick={() => screen.update({ where: undefined, search: undefined })}>Clear my filters</button>
        )}
      </Message>
    );
  }
  const ways = canWrite ? 'Drop a CSV, TSV, JSON or NDJSON file on this page, or write from any GraphQL client. ' : '';
  return (
    <Message
      icon="table"
      title={`No rows in “${query.table}” yet`}
      text={`${ways}Rows appear here as they are written.`}
    >
      {canWrite && (
        <>
          <button class="primary" onClick={() => onTool('import')}>
            Import a file
          </button>
          <button onClick={() => onTool('addRow')}>Add the first row</button>
        </>
      )}
    </Message>
  );
}
