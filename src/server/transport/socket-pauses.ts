import type { WebSocket } from 'ws';

/** Stops reading from a WebSocket for as long as there is any reason to. */
export class SocketPauses {
  readonly #webSocket: WebSocket;
  readonly #reasons = new Set<'parsing' | 'unanswered' | 'unread' | 'refused'>();

  constructor(webSocket: WebSocket) {
    this.#webSocket = webSocket;
  }

  set(reason: 'parsing' | 'unanswered' | 'unread' | 'refused', holds: boolean): void {
    if (holds) {
      this.#reasons.add(reason);
      this.#webSocket.pause();
    } else if (this.#reasons.delete(reason) && this.#reasons.size === 0) {
      this.#webSocket.resume();
    }
  }
}
