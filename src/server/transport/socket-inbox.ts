import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';
import { parseJson } from '../../graphql/json/parse-json.js';
import type { Lease, MemoryPool } from '../../service/memory-pool.js';
import type { SocketPauses } from './socket-pauses.js';

/** A message that is arriving has no id yet, so refusing it closes the socket. A short one may overdraw. */
const SHORT_MESSAGE_BYTES = 256 * 1024;
/** A client that has not been let in must not take the memory of those that have. */
const MOST_BYTES_OF_STRANGER = 2 ** 20;
const CONTROL_FRAME_BYTES = 6;

export interface Recipient {
  readonly isAdmitted: boolean;
  /** Takes over `memory`, and must release it. */
  receive(message: unknown, byteCount: number, memory: Lease): void;
  /** The message is not JSON, or is past a limit. */
  refuse(text: Buffer, error: unknown): void;
  /** A message that is still arriving does not fit. */
  overflow(): void;
}

/** Counts a WebSocket's messages as they arrive, parses them, and hands them on in order. */
export class SocketInbox {
  readonly #pool: MemoryPool;
  readonly #pauses: SocketPauses;
  readonly #recipient: Recipient;
  /** Those that ws had already read when a long one made it pause. */
  readonly #waiting: { text: Buffer; memory: Lease }[] = [];
  #arriving: Lease;
  #isParsing = false;

  constructor(webSocket: WebSocket, socket: Socket, pool: MemoryPool, pauses: SocketPauses, recipient: Recipient) {
    this.#pool = pool;
    this.#pauses = pauses;
    this.#recipient = recipient;
    this.#arriving = pool.lease();
    const onControlFrame = ({ length }: Buffer): void =>
      this.#arriving.resize(Math.max(0, this.#arriving.bytes - length - CONTROL_FRAME_BYTES));
    socket.prependListener('data', (chunk: Buffer) => this.#onBytes(chunk.length));
    webSocket.on('ping', onControlFrame).on('pong', onControlFrame);
    webSocket.on('message', (text: Buffer) => this.#onMessage(text));
    webSocket.once('close', () => this.#arriving.release());
  }

  #onBytes(count: number): void {
    const bytes = this.#arriving.bytes + count;
    try {
      if (bytes <= MOST_BYTES_OF_STRANGER || this.#recipient.isAdmitted) {
        this.#arriving.resize(bytes, SHORT_MESSAGE_BYTES);
        return;
      }
    } catch {
      // The socket is closed below, with the limit's name.
    }
    this.#arriving.release();
    this.#pauses.set('refused', true);
    this.#recipient.overflow();
  }

  #onMessage(text: Buffer): void {
    const memory = this.#arriving;
    this.#arriving = this.#pool.lease();
    memory.resize(Math.min(memory.bytes, text.length));
    this.#waiting.push({ text, memory });
    if (!this.#isParsing) void this.#parseWaiting();
  }

  async #parseWaiting(): Promise<void> {
    this.#isParsing = true;
    for (let next = this.#waiting.shift(); next; next = this.#waiting.shift()) {
      const { text, memory } = next;
      try {
        const parsing = parseJson(text, memory);
        if (parsing instanceof Promise) this.#pauses.set('parsing', true);
        const { value } = parsing instanceof Promise ? await parsing : parsing;
        this.#recipient.receive(value, text.length, memory);
      } catch (error) {
        memory.release();
        this.#recipient.refuse(text, error);
      }
    }
    this.#isParsing = false;
    this.#pauses.set('parsing', false);
  }
}
