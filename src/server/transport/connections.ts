import type { Socket } from 'node:net';
import { limitExceeded } from '../../engine/errors.js';
import type { Logger } from '../../log/logger.js';
import { type Limits, MAX_TIMER_MS } from '../../service/limits.js';
import { HttpError } from './respond.js';

/** An HTTP request or a WebSocket, from its start to its close. */
export interface Connection {
  readonly socket: Socket;
  /** Sends something, so that a proxy does not take the connection for idle. */
  heartbeat?: () => void;
  /** Ends its subscriptions in a way that makes the client reconnect, once its writes are answered. */
  wrapUp?: () => void;
}

/** Counts open connections, keeps them alive, and drops those whose readers have stalled. */
export class Connections {
  isClosing = false;
  readonly #limits: Limits;
  readonly #tickMs: number;
  readonly #logger: Logger;
  readonly #timers = new Map<Connection, NodeJS.Timeout>();
  #onEmpty: (() => void) | undefined;

  constructor(limits: Limits, heartbeatMs: number, logger: Logger) {
    this.#limits = limits;
    this.#tickMs = Math.min(heartbeatMs, limits.maxStallMs / 4, MAX_TIMER_MS);
    this.#logger = logger;
  }

  get count(): number {
    return this.#timers.size;
  }

  /** The caller must call `remove` when the connection closes. */
  add(connection: Connection): void {
    const { maxConnections } = this.#limits;
    if (this.count >= maxConnections) {
      const error = limitExceeded('maxConnections', `The server has ${maxConnections} connections. Retry later.`);
      throw new HttpError(503, error, { 'retry-after': '1' });
    }
    this.#timers.set(connection, setInterval(this.#watcher(connection), this.#tickMs));
  }

  remove(connection: Connection): void {
    clearInterval(this.#timers.get(connection));
    this.#timers.delete(connection);
    if (this.count === 0) this.#onEmpty?.();
  }

  dropStalled({ socket }: Connection): void {
    this.#logger.warn({ limit: 'maxStallMs', client: socket.remoteAddress }, 'Dropped a stalled reader');
    socket.destroy();
  }

  /** Asks every connection to end, and cuts those that are still open after `graceMs`. */
  async close(graceMs: number): Promise<void> {
    this.isClosing = true;
    if (this.count === 0) return;
    const isEmpty = new Promise<void>((resolve) => (this.#onEmpty = resolve));
    const deadline = setTimeout(() => {
      for (const connection of this.#timers.keys()) {
        connection.socket.destroy();
        this.remove(connection);
      }
    }, graceMs);
    for (const connection of this.#timers.keys()) connection.wrapUp?.();
    await isEmpty;
    clearTimeout(deadline);
  }

  #watcher(connection: Connection): () => void {
    const { socket } = connection;
    let lastTaken = '';
    let progressAt = performance.now();
    return () => {
      const taken = progressOf(socket);
      if (socket.writableLength === 0 || taken !== lastTaken) progressAt = performance.now();
      lastTaken = taken;
      if (performance.now() - progressAt >= this.#limits.maxStallMs) this.dropStalled(connection);
      else if (socket.writableLength === 0) connection.heartbeat?.();
    };
  }
}

/**
 * Changes whenever the reader takes bytes. Within one large write only the handle's queue shows
 * that, and Node's own socket timeout reads it for the same reason.
 */
function progressOf(socket: Socket & { _handle?: { writeQueueSize?: number } }): string {
  return `${socket.bytesWritten - socket.writableLength} ${socket._handle?.writeQueueSize}`;
}
