import type { Client } from 'graphql-ws';
import { useEffect, useRef } from 'react';
import type { Columns, Row, LiveWindowOptions } from '../client/index.js';
import { type LiveWindow, type WindowRows, watchWindow } from '../client/watch-window.js';
import { DEFAULT_RANGE } from '../client/window-options.js';
import { type LiveStatus, useLive } from './use-live.js';

export interface LiveWindowResult<Cells = Columns> extends LiveStatus {
  /** Empty until the first answer. They stay while other options for the same table load. */
  readonly rows: readonly Row<Cells>[];
  /** The position of the first of these rows, which may lag behind the `offset` that was asked for. */
  readonly offset: number;
  /** Rows in the whole view. */
  readonly count: number;
  readonly version: number | undefined;
}

const NO_ROWS = { rows: [], offset: 0, count: 0, version: undefined };

/** A live window of a view. A new `offset`, `limit` or `only` moves it. With null for options, it asks for nothing. */
export function useLiveWindow<Cells = Columns>(
  client: Pick<Client, 'subscribe'>,
  options: LiveWindowOptions | null = {},
): LiveWindowResult<Cells> {
  const {
    offset = DEFAULT_RANGE.offset,
    limit = DEFAULT_RANGE.limit,
    only = DEFAULT_RANGE.only,
    ...view
  } = options ?? {};
  const range = { offset, limit, only };
  const live = useRef<LiveWindow>(undefined);
  const wanted = useRef(range);

  // React runs this after an old window has closed, and before a new one opens.
  useEffect(() => {
    wanted.current = range;
    live.current?.move(range);
  }, [JSON.stringify(range)]);

  const [window, status] = useLive<WindowRows<Cells>>(
    options === null
      ? undefined
      : {
          client,
          shape: view.table,
          key: JSON.stringify(view),
          start(listeners) {
            const started = (live.current = watchWindow<Cells>(client, { ...view, ...wanted.current, ...listeners }));
            return () => started.close();
          },
        },
  );

  const shown = window ?? NO_ROWS;
  return { rows: shown.rows, offset: shown.offset, count: shown.count, version: shown.version, ...status };
}
