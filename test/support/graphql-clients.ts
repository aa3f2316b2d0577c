import { createClient as createSseClient } from 'graphql-sse';
import { createClient as createSocketClient } from 'graphql-ws';
import { expect, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';

export function post(url, query, variables?, headers = {}) {
  return fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify({ query, variables }),
  });
}

/** The whole answer, errors included. */
export async function ask(url, query, variables?, headers?): Promise<any> {
  return (await post(url, query, variables, headers)).json();
}

/** The answer's data. Any error fails the test. */
export async function run(url, query, variables?, headers?) {
  const { data, errors } = await ask(url, query, variables, headers);
  if (errors) throw new Error(JSON.stringify(errors));
  return data;
}

export function addRows(url, rows, table = 'default') {
  return run(
    url,
    'mutation ($rows: [RowInput!]!, $table: String!) { addRows(rows: $rows, table: $table) { version } }',
    { rows, table },
  );
}

/** Real clients of the two subscription transports. They do not reconnect unless `retryAttempts` says so. */
export const transports = {
  WebSocket: (url, { token, ...options }: any = {}) =>
    createSocketClient({
      url: url.replace('http', 'ws'),
      webSocketImpl: WebSocket,
      retryAttempts: 0,
      connectionParams: token ? { authorization: `Bearer ${token}` } : undefined,
      ...options,
    }),
  SSE: (url, { token, ...options }: any = {}) =>
    createSseClient({ url, retryAttempts: 0, headers: token ? { authorization: `Bearer ${token}` } : {}, ...options }),
};

/** A client that is closed when the test ends. */
export function connect(transport, url, options?) {
  const client = transports[transport](url, options);
  onTestFinished(() => Promise.resolve(client.dispose()).catch(() => {}));
  return client;
}

/** Collects a subscription's events. `events` holds the value of each one's only field. */
export function subscribe(client, query, variables?) {
  const seen = { events: [] as any[], errors: [] as any[], isComplete: false };
  const stop = client.subscribe(
    { query, variables },
    {
      next: ({ data, errors }) => (errors ? seen.errors.push(...errors) : seen.events.push(Object.values(data)[0])),
      error: (error) => seen.errors.push(...[error].flat()),
      complete: () => (seen.isComplete = true),
    },
  );
  /** Waits for event number `position`, from 0. */
  const event = async (position) => {
    await expect.poll(() => seen.events.length > position || seen.errors).toBe(true);
    return seen.events[position];
  };
  return Object.assign(seen, { stop, event });
}

export const CHANGE_FIELDS =
  'version reset count removed inserted { index row { rowId columns } } updated { index row { rowId columns } }';

/** The window that a list of `viewChanged` events leads to, by the steps that the schema gives. */
export function replay(changes) {
  let rows: any[] = [];
  for (const { reset, removed, inserted, updated = [] } of changes) {
    rows = reset ? [] : rows.filter((_row, position) => !removed.includes(position));
    for (const { index, row } of inserted) rows.splice(index, 0, row);
    for (const { index, row } of updated) rows[index] = row;
  }
  return rows;
}
