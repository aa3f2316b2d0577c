import type { ExecutionResult } from 'graphql';
import { resultJson } from '../../graphql/serialise.js';
import type { Exchange, Parts } from '../routes/route.js';
import { drained } from './respond.js';

export const EVENT_STREAM_HEADERS = {
  'content-type': 'text/event-stream; charset=utf-8',
  // These two ask a proxy not to compress or buffer the stream.
  'cache-control': 'no-cache, no-transform',
  'x-accel-buffering': 'no',
};

const COMMENT = ':\n\n';

/** Sends a subscription as server-sent events. It asks for the next one only when the reader has room. */
export async function sendEvents(
  { response, connection }: Exchange,
  events: AsyncIterable<ExecutionResult>,
  parts: Parts,
): Promise<void> {
  connection.heartbeat = () => response.write(COMMENT);
  // With no `complete` event, a client takes the end for a fault, and reconnects.
  connection.wrapUp = () => {
    connection.heartbeat = undefined;
    response.end();
    if (response.writableLength > 0) response.destroy();
  };
  response.write(COMMENT);
  if (parts.connections.isClosing) connection.wrapUp();

  for await (const event of events) {
    if (response.writableEnded) return;
    const hasRoom = response.write(`event: next\ndata: ${resultJson(event)}\n\n`);
    parts.metrics.noteSent(event);
    if (!hasRoom) await drained(response);
  }
  connection.heartbeat = undefined;
  if (!response.writableEnded) response.end('event: complete\ndata:\n\n');
}
