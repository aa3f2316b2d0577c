import type { Client } from 'graphql-ws';
import { watchQuery } from '../client/watch-query.js';
import { type LiveStatus, useLive } from './use-live.js';

export interface LiveQueryResult<Data> extends LiveStatus {
  /** The latest result. It stays while changed variables load. */
  readonly data: Data | undefined;
}

/** The latest result of a `view` subscription. With null for the query, it asks for nothing. */
export function useLiveQuery<Data = unknown, Variables extends Record<string, unknown> = Record<string, unknown>>(
  client: Pick<Client, 'subscribe'>,
  query: string | null,
  variables?: Variables,
): LiveQueryResult<Data> {
  const [data, status] = useLive<Data>(
    query === null
      ? undefined
      : {
          client,
          shape: query,
          key: JSON.stringify([query, variables]),
          start: (listeners) => watchQuery(client, { query, variables }, listeners),
        },
  );
  return { data, ...status };
}
