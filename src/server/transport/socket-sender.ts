import { randomUUID } from 'node:crypto';
import type { Socket } from 'node:net';
import type { ExecutionResult } from 'graphql';
import type { WebSocket } from 'ws';
import { isLarge, resultJson, resultJsonChunks } from '../../graphql/serialise.js';
import { drained, sendChunks } from './respond.js';
import type { SocketPauses } from './socket-pauses.js';

/** A client that leaves this much unread is not listened to, or its queries would pile up answers. */
const MOST_UNREAD_BYTES = 16 * 2 ** 20;

const CLOSING_MS = 1000;

const LAST_FRAME = { binary: false, fin: true };
const FRAGMENT = { binary: false, fin: false };

/** Writes to one WebSocket. A method that returns a promise asks its caller to wait for the reader. */
export class SocketSender {
  readonly #webSocket: WebSocket;
  readonly #socket: Socket;
  readonly #pauses: SocketPauses;
  #drained: Promise<void> | undefined;
  /** A message that is being sent in fragments. No other may come between them. */
  #largeMessage: Promise<void> | undefined;

  constructor(webSocket: WebSocket, socket: Socket, pauses: SocketPauses) {
    this.#webSocket = webSocket;
    this.#socket = socket;
    this.#pauses = pauses;
  }

  /** Nothing is sent for an operation that has `ended`, since its id may be another's by now. */
  send(message: string, ended?: AbortSignal, onWritten?: () => void): Promise<void> | undefined {
    if (this.#largeMessage) return this.#largeMessage.then(() => this.send(message, ended, onWritten));
    if (ended?.aborted) return undefined;
    const hasRoom = this.#write(message, LAST_FRAME);
    onWritten?.();
    if (hasRoom) return undefined;
    if (this.#socket.writableLength > MOST_UNREAD_BYTES) this.#pauses.set('unread', true);
    return (this.#drained ??= drained(this.#socket).then(() => {
      this.#drained = undefined;
      this.#pauses.set('unread', false);
    }));
  }

  /** The protocol's `next` message. graphql-ws would serialise a shared result again for each client. */
  sendResult(id: string, result: ExecutionResult, ended: AbortSignal): Promise<void> | undefined {
    if (!isLarge(result))
      return this.send(`{"id":${JSON.stringify(id)},"type":"next","payload":${resultJson(result)}}`, ended);
    if (this.#largeMessage) return this.#largeMessage.then(() => this.sendResult(id, result, ended));
    if (ended.aborted) return undefined;
    return (this.#largeMessage = this.#sendLarge(id, result, ended));
  }

  /** Closes the socket after the messages that are waiting to be sent. */
  close(code: number, reason: string): void {
    if (this.#largeMessage) {
      const retry = (): void => this.close(code, reason);
      this.#largeMessage.then(retry, retry);
      return;
    }
    this.#webSocket.close(code, reason);
    // A client that does not read would keep the closing handshake waiting.
    setTimeout(() => this.#webSocket.terminate(), CLOSING_MS).unref();
  }

  async #sendLarge(id: string, result: ExecutionResult, ended: AbortSignal): Promise<void> {
    try {
      const chunks = resultJsonChunks(result, '{"type":"next","payload":');
      await sendChunks(this.#socket, chunks, (chunk) => this.#write(chunk, FRAGMENT));
      // A message cannot be broken off. Its id comes last, so one that is no longer wanted can go to nobody.
      this.#write(`,"id":${JSON.stringify(ended.aborted ? randomUUID() : id)}}`, LAST_FRAME);
    } catch (error) {
      this.#webSocket.terminate();
      throw error;
    } finally {
      this.#largeMessage = undefined;
    }
  }

  /** Returns whether the socket can take more. The frames of one tick leave in one system call. */
  #write(text: string | Uint8Array, frame: typeof FRAGMENT): boolean {
    const socket = this.#socket;
    if (this.#webSocket.readyState !== this.#webSocket.OPEN) return true;
    if (socket.writableCorked === 0) {
      socket.cork();
      process.nextTick(uncork, socket);
    }
    this.#webSocket.send(text, frame);
    return !socket.writableNeedDrain;
  }
}

function uncork(socket: Socket): void {
  socket.uncork();
}
