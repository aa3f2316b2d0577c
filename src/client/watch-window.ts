import type { Client } from 'graphql-ws';
import type { Columns } from '../engine/values/json.js';
import { applyChange } from './apply-change.js';
import { subscribeAcrossTokens } from './renew-token.js';
import type { Row } from './row.js';
import { RETRY_MS, type WindowError, windowErrorOf } from './window-error.js';
import { DEFAULT_RANGE, type LiveWindowOptions, type WindowRange } from './window-options.js';
import { WINDOW_OPTIONS, type WindowEvent, changeOf, windowRequest } from './window-request.js';

/** A window at one version. Its range is that of these rows, which may lag behind a move. */
export interface WindowRows<Cells = Columns> extends Required<WindowRange> {
  readonly rows: readonly Row<Cells>[];
  /** Rows in the whole view. */
  readonly count: number;
  readonly version: number;
}

export interface WatchOptions<Cells = Columns> extends LiveWindowOptions {
  /** Gets the rows at once, and again after each change, move and reconnection. */
  readonly onChange: (window: WindowRows<Cells>) => void;
  readonly onError: (error: WindowError) => void;
}

export interface LiveWindow {
  /** Changes the parts of the range that are given. Call it as often as you like: only the last move is kept. */
  move(range: WindowRange): void;
  close(): void;
}

const OPTIONS = [...WINDOW_OPTIONS, 'onChange', 'onError'];

type Range = Required<WindowRange>;

interface Subscription {
  readonly range: Range;
  stop?: () => void;
}

/** Keeps a window of a view up to date, over a graphql-ws client. `Cells` is the type of each row's `columns`. */
export function watchWindow<Cells = Columns>(
  client: Pick<Client, 'subscribe'>,
  options: WatchOptions<Cells>,
): LiveWindow;
// `Parameters<typeof watchWindow>` reads the last signature, and would take a type parameter for `unknown`.
export function watchWindow(client: Pick<Client, 'subscribe'>, options: WatchOptions): LiveWindow;
export function watchWindow(client: Pick<Client, 'subscribe'>, options: WatchOptions): LiveWindow {
  checkOptions(options);
  const { table, view, where, orderBy, computed, match, throttleMs, onChange, onError } = options;
  const styles = options.styles && [...options.styles];
  let wanted = moved(DEFAULT_RANGE, options);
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
    subscription.stop = subscribeAcrossTokens<WindowEvent<Columns>>(
      client,
      windowRequest({ table, view, where, orderBy, computed, match, styles, throttleMs, ...wanted }),
      {
        next({ data }) {
          if (!isCurrent()) return;
          if (!data) return fail(undefined);
          if (subscription === opening) {
            shown?.stop?.();
            [shown, opening] = [subscription, undefined];
            catchUp();
          }
          rows = applyChange(rows, changeOf(data, styles));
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
  const { styles = [] } = options;
  if (!Array.isArray(styles) || styles.some((column) => typeof column !== 'string'))
    throw new TypeError('options.styles must be a list of column names.');
}

function moved(range: Range, { offset = range.offset, limit = range.limit, only = range.only }: WindowRange): Range {
  for (const [name, value] of Object.entries({ offset, limit })) {
    if (!Number.isInteger(value) || value < 0) throw new RangeError(`${name} must be a whole number, 0 or more.`);
  }
  return { offset, limit, only: only && [...only] };
}
