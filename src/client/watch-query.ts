import type { Client, SubscribePayload } from 'graphql-ws';
import { subscribeAcrossTokens } from './renew-token.js';
import { RETRY_MS, type WindowError, windowErrorOf } from './window-error.js';

export interface Listeners<Value> {
  readonly onChange: (value: Value) => void;
  readonly onError: (error: WindowError) => void;
}

/** Follows a live query through outages and expired tokens, as a window does. Returns the function that ends it. */
export function watchQuery<Data>(
  client: Pick<Client, 'subscribe'>,
  request: SubscribePayload,
  { onChange, onError }: Listeners<Data>,
): () => void {
  let retry: ReturnType<typeof setTimeout> | undefined;
  let stop: () => void;

  function start(): void {
    stop = subscribeAcrossTokens<Data>(client, request, {
      next: ({ data }) => data && onChange(data),
      error(cause) {
        const error = windowErrorOf(cause);
        if (error.code === 'UNAVAILABLE') retry = setTimeout(start, RETRY_MS);
        onError(error);
      },
      complete: () => undefined,
    });
  }

  start();
  return () => {
    clearTimeout(retry);
    stop();
  };
}
