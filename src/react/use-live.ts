import { useCallback, useEffect, useMemo, useState } from 'react';
import type { Listeners } from '../client/watch-query.js';
import type { WindowError } from '../client/window-error.js';

export interface LiveStatus {
  /** True until the present arguments have an answer or an error. */
  readonly isLoading: boolean;
  /** After `UNAVAILABLE` the hook tries again by itself. The next answer clears it. */
  readonly error: WindowError | undefined;
  /** Starts again, as after an error that the user has put right. */
  readonly retry: () => void;
}

interface Source<Value> {
  readonly client: object;
  /** While a changed source loads, the last value stays if it is of the same client and shape. */
  readonly shape: string | undefined;
  /** A source starts again when this changes. */
  readonly key: string;
  readonly start: (listeners: Listeners<Value>) => () => void;
}

interface Answer<Value> {
  readonly source: Source<Value>;
  readonly value?: Value;
  readonly error?: WindowError;
}

/** Runs a source while the component is mounted, and gives its latest value. */
export function useLive<Value>(given: Source<Value> | undefined): [Value | undefined, LiveStatus] {
  const [attempt, setAttempt] = useState(0);
  const retry = useCallback(() => setAttempt((count) => count + 1), []);
  // Callers write their arguments inline, so these are compared by value.
  const source = useMemo(() => given, [given?.client, given?.key, attempt]);
  const [answer, setAnswer] = useState<Answer<Value>>();

  useEffect(() => {
    if (!source) return setAnswer(undefined);
    return source.start({
      onChange: (value) => setAnswer({ source, value }),
      onError: (error) =>
        setAnswer((last) => ({ source, error, value: last?.source === source ? last.value : undefined })),
    });
  }, [source]);

  const isCurrent = answer?.source === source;
  const fits = source && answer?.source.client === source.client && answer.source.shape === source.shape;
  return [
    fits ? answer.value : undefined,
    { isLoading: source !== undefined && !isCurrent, error: isCurrent ? answer?.error : undefined, retry },
  ];
}
