import type { IncomingMessage, ServerResponse } from 'node:http';
import { limitExceeded } from '../../engine/errors.js';
import { MAX_TIMER_MS } from '../../service/limits.js';
import { refusalOf, sendJson } from './respond.js';

/** Ends a request whose body sends nothing for `maxStallMs`, or goes on for that long after its answer. */
export function timeOutStalledBody(request: IncomingMessage, response: ServerResponse, maxStallMs: number): void {
  const { socket, headers } = request;
  if (request.complete || !(Number(headers['content-length']) > 0 || headers['transfer-encoding'])) return;
  let { bytesRead } = socket;
  let progressAt = performance.now();
  const check = (): void => {
    if (request.complete || socket.destroyed) return stop();
    // With a full buffer, it is the server that keeps the client waiting.
    const isProgress = socket.bytesRead > bytesRead || request.readableLength >= request.readableHighWaterMark;
    if (isProgress && !response.writableEnded) progressAt = performance.now();
    ({ bytesRead } = socket);
    if (performance.now() - progressAt < maxStallMs) return;
    stop();
    refuse(request, response, maxStallMs);
  };
  // If this process was what stalled, the bytes are already waiting, and get read before the check.
  const timer = setInterval(() => setImmediate(check), Math.min(maxStallMs / 4, MAX_TIMER_MS)).unref();
  const stop = (): void => clearInterval(timer);
  request.once('close', stop);
}

function refuse(request: IncomingMessage, response: ServerResponse, maxStallMs: number): void {
  if (!response.headersSent) {
    const error = limitExceeded('maxStallMs', `No more of the body came for ${maxStallMs} ms. Send it again.`);
    sendJson(response, 408, refusalOf(error).body, { connection: 'close' });
  }
  // Node has handed so short an answer to the system by the next turn. The route must not get the rest meanwhile.
  request.pause();
  setImmediate(() => request.destroy());
}
