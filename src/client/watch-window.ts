import type { Client } from 'graphql-ws';
import type { Filter } from '../engine/filter/filter.js';
import type { SortKeyInput } from '../engine/order/sort-key.js';
import type { Row } from '../engine/values/json.js';
import { type WindowChange, applyChange } from './apply-change.js';
import { type WindowError, windowErrorOf } from './window-error.js';

/** The part of a view that a window holds. */
export interface WindowRange {
  /** The position of the first row. 0 by default. */
  readonly offset?: number;
  /** The most rows. 100 by default. */
  readonly limit?: number;
  /** The columns to fetch. All of them by default, and with null. */
  readonly only?: readonly string[] | null;
}

/** A window at one version. Its range is that of these rows, which may lag behind a move. */
export interface WindowRows extends Required<WindowRange> {
  readonly rows: readonly Row[];
  /** Rows in the whole view. */
  readonly count: number;
  readonly version: number;
}

export interface WatchOptions extends WindowRange {
  readonly table?: string;
  readonly view?: string;
  /** Narrows the view, for this window alone. */
  readonly where?: Filter;
  /** Stands in for the view's order, for this window alone. */
  readonly orderBy?: readonly SortKeyInput[];
  /** The least time between two changes. */
  readonly throttleMs?: number;
  /** Gets the rows at once, and again after each change, move and reconnection. */
  readonly onChange: (window: WindowRows) => void;
  readonly onError: (error: WindowError) => void;
}

export interface LiveWindow {
  /** Changes the parts of the range that are given. Call it as often as you like: only the last move is kept. */
  move(range: WindowRange): void;
  close(): void;
}

const WINDOW = `subscription Window(
  $table: String, $view: String, $where: Filter, $orderBy: [SortKeyInput!],
  $offset: Int, $limit: Int, $only: [String!], $throttleMs: Int
) {
  viewChanged(
    table: $table, view: $view, where: $where, orderBy: $orderBy,
    offset: $offset, limit: $limit, throttleMs: $throttleMs
  ) {
    version
    count
    reset
    removed
    inserted { index row { rowId columns(only: $only) } }
    updated { index row { rowId columns(only: $only) } }
  }
}`;

const OPTIONS = ['table', 'view', 'where', 'orderBy', 'offset', 'limit', 'only', 'throttleMs', 'onChange', 'onError'];
const RETRY_MS = 1000;

type Range = Required<WindowRange>;
type Event = { viewChanged: WindowChange<Row> & { count: number; version: number } };

interface Subscription {
  readonly range: Range;
  stop?: () => void;
}

/** Keeps a window of a view up to date, over a graphql-ws client. */
export function watchWindow(client: Pick<Client, 'subscribe'>, options: WatchOptions): LiveWindow {
  checkOptions(options);
  const { table, view, where, orderBy, throttleMs, onChange, onError } = options;
  let wanted = moved({ offset: 0, limit: 100, only: null }, options);
  // The old subscription ends only once the new one has answered. So the rows stay live during a move,
  // a lazy client keeps its socket, and the server keeps its index.
  let shown: Subscription | undefined;
  let opening: Subscription | undefined;
  let retry: ReturnType<typeof setTimeout> | undefined;
  let isClosed = false;

  function catchUp(): void {
    if (isClosed || opening || retry || JSON.stringify(shown?.range) === JSON.stringify(wanted)) return;
    const subscription: Subscription = (opening = { range: wanted });
    const isCurrent = (): boolean => subscription === shown || subscription === opening;
    let rows: Row[] = [];
    subscription.stop = client.subscribe<Event>(
      { query: WINDOW, variables: { table, view, where, orderBy, throttleMs, ...wanted } },
      {
        next({ data, errors }) {
          if (!isCurrent()) return;
          if (errors || !data) return fail(errors);
          if (subscription === opening) {
            shown?.stop?.();
            [shown, opening] = [subscription, undefined];
            catchUp();
          }
          rows = applyChange(rows, data.viewChanged);
          const { count, version } = data.viewChanged;
          tell(onChange, { ...subscription.range, rows, count, version });
        },
        error: (cause) => isCurrent() && fail(cause),
        // Rowcast never completes a window without an error, so the client has been disposed of.
        complete: () => isCurrent() && close(),
      },
    );
  }

  function fail(cause: unknown): void {
    stop();
    const error = windowErrorOf(cause);
    // By default graphql-ws gives up at the first refused connection, as during a restart.
    if (error.code === 'UNAVAILABLE') {
      retry = setTimeout(() => {
        retry = undefined;
        catchUp();
      }, RETRY_MS);
    }
    tell(onError, error);
  }

  /** graphql-ws takes a listener's exception for a bad message and closes the socket, so listeners run apart. */
  function tell<Value>(listener: (value: Value) => void, value: Value): void {
    queueMicrotask(() => isClosed || listener(value));
  }

  function stop(): void {
    const subscriptions = [shown, opening];
    shown = opening = undefined;
    for (const subscription of subscriptions) subscription?.stop?.();
  }

  function close(): void {
    isClosed = true;
    clearTimeout(retry);
    stop();
  }

  catchUp();
  return {
    move(range) {
      wanted = moved(wanted, range);
      catchUp();
    },
    close,
  };
}

/** A misspelt option would otherwise show the wrong rows, silently. */
function checkOptions(options: WatchOptions): void {
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown !== undefined) throw new TypeError(`options.${unknown} is not an option. Use ${OPTIONS.join(', ')}.`);
  for (const name of ['onChange', 'onError'] as const) {
    if (typeof options[name] !== 'function') throw new TypeError(`options.${name} must be a function.`);
  }
}

function moved(range: Range, { offset = range.offset, limit = range.limit, only = range.only }: WindowRange): Range {
  for (const [name, value] of Object.entries({ offset, limit })) {
    if (!Number.isInteger(value) || value < 0) throw new RangeError(`${name} must be a whole number, 0 or more.`);
  }
  return { offset, limit, only: only && [...only] };
}
