import { setMaxListeners } from 'node:events';
import type { Socket } from 'node:net';
import { REQUEST_ENDED } from './request-ended.js';

const signals = new WeakMap<Socket, AbortSignal>();

/** Aborted when the socket closes. A signal costs a tenth of a small request, so those on one socket share this. */
export function signalOf(socket: Socket): AbortSignal {
  let signal = signals.get(socket);
  if (signal) return signal;
  const closed = new AbortController();
  signals.set(socket, (signal = closed.signal));
  setMaxListeners(0, signal);
  if (socket.destroyed) closed.abort(REQUEST_ENDED);
  else socket.once('close', () => closed.abort(REQUEST_ENDED));
  return signal;
}
