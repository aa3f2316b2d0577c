import type { Client, FormattedExecutionResult, Sink, SubscribePayload } from 'graphql-ws';
import { windowErrorOf } from './window-error.js';

/** The old socket refuses every operation until it closes, so a few tries may fail before a new one opens. */
const WAITS_MS = [50, 100, 200, 400, 800, 1600, 3200];

const REFUSED_AGAIN = {
  message:
    'The token has expired, and the server refused the next one. Make connectionParams a function that gives a fresh token.',
  extensions: { code: 'UNAUTHENTICATED' },
};

/** Clients that have had an answer, and so a token that could expire. */
const admitted = new WeakSet<object>();

/**
 * As `client.subscribe`, but a subscription whose token expires starts again. The fresh token comes from
 * graphql-ws, which calls `connectionParams` for each new socket.
 */
export function subscribeAcrossTokens<Data>(
  client: Pick<Client, 'subscribe'>,
  request: SubscribePayload,
  sink: Sink<FormattedExecutionResult<Data, unknown>>,
): () => void {
  let refusals = 0;
  let closes = 0;
  let stop: () => void;
  const waitAfterRefusal = (): number | undefined => WAITS_MS[refusals++];
  // An expired socket closes as a refused one does, and may do so with a request on its way. So one close proves nothing.
  const waitAfterClose = (): number | undefined => (admitted.has(client) && closes++ === 0 ? WAITS_MS[0] : undefined);

  function start(): void {
    let isOver = false;
    let timer: ReturnType<typeof setTimeout> | undefined;
    let unsubscribe: (() => void) | undefined = undefined;
    stop = () => {
      isOver = true;
      clearTimeout(timer);
      // In Node, several messages arrive in one go. graphql-ws would count an operation that is stopped among
      // them, and then ended by one of them, as ended twice, and close the socket under the others.
      queueMicrotask(() => unsubscribe?.());
    };
    const fail = (cause: unknown): void => {
      if (isOver) return;
      stop();
      if (!isUnauthenticated(cause)) return sink.error(cause);
      const wait = Array.isArray(cause) ? waitAfterRefusal() : waitAfterClose();
      if (wait === undefined) return sink.error(refusals > 0 ? [REFUSED_AGAIN] : cause);
      timer = setTimeout(start, wait);
    };
    unsubscribe = client.subscribe<Data>(request, {
      next(result) {
        if (result.errors) return fail(result.errors);
        if (isOver) return;
        admitted.add(client);
        refusals = closes = 0;
        sink.next(result);
      },
      error: fail,
      complete: () => isOver || sink.complete(),
    });
  }

  start();
  return () => stop();
}

function isUnauthenticated(cause: unknown): boolean {
  return windowErrorOf(cause).code === 'UNAUTHENTICATED';
}
