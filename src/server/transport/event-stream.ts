import type { ExecutionResult } from 'graphql';
import { isLarge, resultJson, resultJsonChunks } from '../../graphql/serialise.js';
import type { Rights } from '../../service/rights.js';
import { TOKEN_EXPIRED, onExpiry } from '../access/expiry.js';
import type { Exchange, Parts } from '../routes/route.js';
import { drained, sendChunks } from './respond.js';

const COMMENT = ':\n\n';
const [BEFORE_EVENT, AFTER_EVENT] = ['event: next\ndata: ', '\n\n'];
const COMPLETE = 'event: complete\ndata:\n\n';

/** Sends a query's or a mutation's result as a stream of one event. */
export async function sendOnlyEvent({ response }: Exchange, result: ExecutionResult): Promise<void> {
  const [before, after] = [COMMENT + BEFORE_EVENT, AFTER_EVENT + COMPLETE];
  if (isLarge(result)) await sendChunks(response, resultJsonChunks(result, before, after));
  response.end(isLarge(result) ? undefined : before + resultJson(result) + after);
}

/** Sends a subscription as server-sent events. It asks for the next one only when the reader has room. */
export async function sendEvents(
  exchange: Exchange,
  events: AsyncIterable<ExecutionResult>,
  parts: Parts,
  rights: Rights,
): Promise<void> {
  const { response, connection } = exchange;
  let isInEvent = false;
  connection.heartbeat = () => isInEvent || response.write(COMMENT);
  // With no `complete` event, a client takes the end for a fault, and reconnects.
  connection.wrapUp = () => {
    connection.heartbeat = undefined;
    response.end();
    if (isInEvent || response.writableLength > 0) response.destroy();
  };
  response.write(COMMENT);
  if (parts.connections.isClosing) connection.wrapUp();

  let lastEvent = '';
  const stopWaiting = onExpiry(rights, () => {
    lastEvent = BEFORE_EVENT + resultJson({ errors: [parts.maskError(TOKEN_EXPIRED)] }) + AFTER_EVENT;
    exchange.close();
  });
  try {
    for await (const event of events) {
      if (response.writableEnded || lastEvent) break;
      isInEvent = isLarge(event);
      if (isInEvent) await sendChunks(response, resultJsonChunks(event, BEFORE_EVENT, AFTER_EVENT));
      else response.write(BEFORE_EVENT + resultJson(event) + AFTER_EVENT);
      isInEvent = false;
      parts.metrics.noteSent(event);
      if (response.writableNeedDrain) await drained(response);
    }
  } finally {
    stopWaiting?.();
  }
  connection.heartbeat = undefined;
  if (!response.writableEnded) response.end(lastEvent + COMPLETE);
}
