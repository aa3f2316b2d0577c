import { IncomingMessage } from 'node:http';

/**
 * A request that counts as an upgrade only to WebSocket. Java's client and `curl --http2` offer h2c
 * on ordinary requests, and Node would send those to the `upgrade` listener, which cannot answer them.
 */
export class WebSocketOrPlainRequest extends IncomingMessage {
  declare private asksToUpgrade: boolean;

  get upgrade(): boolean {
    return this.asksToUpgrade && this.headers.upgrade?.toLowerCase() === 'websocket';
  }

  set upgrade(asksToUpgrade: boolean) {
    this.asksToUpgrade = asksToUpgrade;
  }
}
