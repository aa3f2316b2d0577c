import { useEffect, useState } from 'preact/hooks';
import { windowErrorOf } from '../../client/window-error.js';
import type { LiveQuery } from '../api/live-queries.js';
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

  useEffect(() => {
    if (!live) return undefined;
    let isWanted = true;
    let stop: (() => void) | undefined;
    const fail = (cause: unknown): void => {
      if (!isWanted) return;
      const { code, message } = windowErrorOf(cause);
      if (code === 'UNAVAILABLE') timer = setTimeout(() => setAttempt(attempt + 1), RETRY_MS);
      else setAnswer({ key, error: message });
    };
    const start = (): void => {
      stop = server.subscribe<{ view: never }>(
        { query: live.query, variables: live.variables },
        {
          next: ({ data, errors }) =>
            errors || !data ? fail(errors) : setAnswer({ key, result: live.read(data.view) }),
          error: fail,
          complete: () => undefined,
        },
      );
    };
    let timer = setTimeout(start, delayMs);
    return () => {
      isWanted = false;
      clearTimeout(timer);
      stop?.();
    };
  }, [server, key, attempt]);

  const isStale = answer.key !== key;
  return { result: live && answer.result, error: isStale ? undefined : answer.error, isStale };
}
