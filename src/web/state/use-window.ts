import { useEffect, useRef, useState } from 'preact/hooks';
import { type LiveWindow, type WindowRange, type WindowRows, watchWindow } from '../../client/index.js';
import type { ViewQuery } from '../api/reads.js';
import type { Server } from '../api/server.js';
import type { Live } from './use-live.js';

const THROTTLE_MS = 100;

export interface WindowHandle extends Live<WindowRows> {
  readonly move: (range: WindowRange) => void;
  readonly retry: () => void;
}

/** A live window of the view. A changed query starts again from its first row. */
export function useWindow(server: Server, query: ViewQuery): WindowHandle {
  const key = JSON.stringify(query);
  const [answer, setAnswer] = useState<{ key?: string; result?: WindowRows; error?: string }>({});
  const live = useRef<LiveWindow | undefined>(undefined);
  const range = useRef<WindowRange>({});

  useEffect(() => {
    const watched = watchWindow(server, {
      ...query,
      ...range.current,
      offset: 0,
      throttleMs: THROTTLE_MS,
      onChange: (result) => setAnswer({ key, result }),
      // The page has one banner for a lost connection, and keeps the last rows in sight.
      onError: ({ code, message }) => code === 'UNAVAILABLE' || setAnswer({ key, error: message }),
    });
    live.current = watched;
    return () => watched.close();
  }, [server, key]);

  const isStale = answer.key !== key;
  return {
    result: answer.result,
    error: isStale ? undefined : answer.error,
    isStale,
    move(next) {
      range.current = next;
      live.current?.move(next);
    },
    retry: () => live.current?.move({}),
  };
}
