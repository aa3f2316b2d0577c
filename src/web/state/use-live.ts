import { useEffect, useRef, useState } from 'preact/hooks';
import { windowErrorOf } from '../../client/window-error.js';
import type { LiveQuery } from '../api/live-query.js';
import type { Server } from '../api/server.js';

export interface Live<Result> {
  /** It stays while a changed query loads, so that the screen does not blink. */
  readonly result?: Result;
  readonly error?: string;
  /** Whether `result` still answers an earlier query. */
  readonly isStale: boolean;
}

const RETRY_MS = 1000;

/** Follows a live query. `delayMs` lets a run of changed queries, as in scrolling, cost the server only the last. */
export function useLive<Result>(
  server: Server,
  live: LiveQuery<Result> | undefined,
  delayMs: number = 0,
): Live<Result> {
  const key = JSON.stringify(live);
  const [answer, setAnswer] = useState<{ key?: string; result?: Result; error?: string }>({});
  const [attempt, setAttempt] = useState(0);
  // The last subscription ends only once the next has answered, so that the server keeps the indexes that they share.
  const stopLast = useRef<(() => void) | undefined>(undefined);
  const release = (): void => {
    stopLast.current?.();
    stopLast.current = undefined;
  };

  useEffect(() => {
    if (!live) return release();
    let isWanted = true;
    let stop: (() => void) | undefined;
    const fail = (cause: unknown): void => {
      if (!isWanted) return;
      release();
      const { code, message } = windowErrorOf(cause);
      if (code === 'UNAVAILABLE') timer = setTimeout(() => setAttempt(attempt + 1), RETRY_MS);
      else setAnswer({ key, error: message });
    };
    const start = (): void => {
      stop = server.subscribe<{ view: never }>(
        { query: live.query, variables: live.variables },
        {
          next: ({ data, errors }) => {
            if (!isWanted) return;
            if (errors || !data) return fail(errors);
            release();
            setAnswer({ key, result: live.read(data.view) });
          },
          error: fail,
          complete: () => undefined,
        },
      );
    };
    let timer = setTimeout(start, delayMs);
    return () => {
      isWanted = false;
      clearTimeout(timer);
      if (stopLast.current) stop?.();
      else stopLast.current = stop;
    };
  }, [server, key, attempt]);
  useEffect(() => release, []);

  const isStale = answer.key !== key;
  return { result: live && answer.result, error: isStale ? undefined : answer.error, isStale };
}
