import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { type LiveWindow, watchWindow } from '../../client/index.js';
import { type LineRange, type Lines, lineOf } from '../api/lines.js';
import type { ViewQuery } from '../api/reads.js';
import type { Server } from '../api/server.js';
import type { Live } from './use-live.js';

const THROTTLE_MS = 100;

/** A live window of the view's rows. */
export function useWindow(
  server: Server,
  query: (ViewQuery & { readonly styles?: string[] }) | undefined,
  range: LineRange,
): Live<Lines> {
  const key = JSON.stringify(query);
  const [answer, setAnswer] = useState<{ key?: string; result?: Lines; error?: string }>({});
  const live = useRef<LiveWindow | undefined>(undefined);
  const wanted = useRef(range);
  wanted.current = range;

  useEffect(() => {
    if (!query) return undefined;
    const watched = watchWindow(server, {
      ...query,
      ...wanted.current,
      throttleMs: THROTTLE_MS,
      onChange: ({ rows, count, offset, only }) =>
        setAnswer({ key, result: { lines: rows.map(lineOf), count, rowCount: count, offset, only } }),
      // The page has one banner for a lost connection, and keeps the last rows on screen.
      onError: ({ code, message }) => code === 'UNAVAILABLE' || setAnswer({ key, error: message }),
    });
    live.current = watched;
    return () => watched.close();
  }, [server, key]);
  useLayoutEffect(() => live.current?.move(range), [JSON.stringify(range)]);

  const isStale = answer.key !== key;
  return { result: answer.result, error: isStale ? undefined : answer.error, isStale };
}
