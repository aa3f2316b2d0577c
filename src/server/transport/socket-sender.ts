import type { Socket } from 'node:net';
import type { ExecutionResult } from 'graphql';
import type { WebSocket } from 'ws';
import type { Steps } from '../../engine/steps.js';
import { isLarge, resultJson, resultJsonChunks } from '../../graphql/serialise.js';
import { runInTurns } from '../../scheduling/turns.js';
import { drained } from './respond.js';

/** A client that leaves this much unread is not listened to, or its queries would pile up answers. */
const MOST_UNREAD_BYTES = 16 * 2 ** 20;

/** Writes to one WebSocket. A method that returns a promise asks its caller to wait for the reader. */
export class SocketSender {
  readonly #webSocket: WebSocket;
  readonly #socket: Socket;
  #drained: Promise<void> | undefined;

  constructor(webSocket: WebSocket, socket: Socket) {
    this.#webSocket = webSocket;
    this.#socket = socket;
  }

  send(message: string | Buffer): Promise<void> | undefined {
    if (this.#webSocket.readyState !== this.#webSocket.OPEN) return undefined;
    this.#webSocket.send(message, TEXT_FRAME);
    if (!this.#socket.writableNeedDrain) return undefined;
    if (this.#socket.writableLength > MOST_UNREAD_BYTES) this.#webSocket.pause();
    return (this.#drained ??= drained(this.#socket).then(() => {
      this.#drained = undefined;
      this.#webSocket.resume();
    }));
  }

  /** The protocol's `next` message. graphql-ws would serialise a shared result again for each client. */
  sendResult(id: string, result: ExecutionResult): Promise<void> | undefined {
    const opening = `{"id":${JSON.stringify(id)},"type":"next","payload":`;
    if (!isLarge(result)) return this.send(`${opening}${resultJson(result)}}`);
    return runInTurns(largeMessage(opening, result)).then((message) => this.send(message));
  }
}

const TEXT_FRAME = { binary: false };

function* largeMessage(opening: string, result: ExecutionResult): Steps<Buffer> {
  const buffers = [Buffer.from(opening)];
  for (const chunk of resultJsonChunks(result)) {
    buffers.push(Buffer.from(chunk));
    yield;
  }
  return Buffer.concat([...buffers, Buffer.from('}')]);
}
