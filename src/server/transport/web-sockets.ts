import { type IncomingMessage, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { handleProtocols } from 'graphql-ws';
import { WebSocket, WebSocketServer } from 'ws';
import { RowcastError } from '../../engine/errors.js';
import { type Parts, pathOf, requireOpen } from '../routes/route.js';
import type { Connection } from './connections.js';
import { JSON_TYPE, refusalOf } from './respond.js';
import { serveSocket } from './serve-socket.js';

const MESSAGE_TOO_BIG = 1009;

/** ws closes on a large message by itself, and gives no reason. */
class ExplainingWebSocket extends WebSocket {
  override close(code?: number, reason?: string | Buffer): void {
    super.close(
      code,
      code === MESSAGE_TOO_BIG ? 'LIMIT_EXCEEDED: the message is too large (limit: maxFrameBytes)' : reason,
    );
  }
}

/** Takes WebSockets on `/graphql`. */
export function upgradeHandler(parts: Parts): (request: IncomingMessage, socket: Duplex, head: Buffer) => void {
  const server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    handleProtocols,
    maxPayload: Math.min(parts.service.limits.maxFrameBytes, 2 ** 31 - 1),
    WebSocket: ExplainingWebSocket,
  });
  return (request, socket, head) => {
    const connection: Connection = { socket: request.socket };
    try {
      parts.sites.checkHost(request);
      parts.sites.checkOrigin(request);
      if (pathOf(parts, request) !== '/graphql')
        throw new RowcastError('NOT_FOUND', `WebSockets are served at ${parts.basePath}/graphql.`);
      requireOpen(parts);
      if (socket.destroyed) return;
      parts.connections.add(connection);
    } catch (error) {
      refuse(socket, error);
      return;
    }
    socket.once('close', () => parts.connections.remove(connection));
    server.handleUpgrade(request, socket, head, (webSocket) => serve(webSocket, request, connection, parts));
  };
}

function serve(webSocket: WebSocket, request: IncomingMessage, connection: Connection, parts: Parts): void {
  const session = serveSocket(webSocket, request, parts);
  let pingedAt: number | undefined;
  connection.wrapUp = () => session.wrapUp();
  connection.heartbeat = () => {
    pingedAt ??= performance.now();
    if (performance.now() - pingedAt >= parts.service.limits.maxStallMs) parts.connections.dropStalled(connection);
    else webSocket.ping();
  };
  webSocket.on('pong', () => (pingedAt = undefined));
  // ws closes the socket after an error, and these are the client's: a bad or oversized frame.
  webSocket.on('error', (error: NodeJS.ErrnoException) =>
    parts.logger.debug({ code: error.code }, 'A WebSocket failed'),
  );
}

function refuse(socket: Duplex, error: unknown): void {
  const { status, body } = refusalOf(error);
  const json = JSON.stringify(body);
  const head = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
    'Connection: close',
    `Content-Type: ${JSON_TYPE}`,
    `Content-Length: ${Buffer.byteLength(json)}`,
  ];
  socket.on('error', () => socket.destroy());
  socket.end(`${head.join('\r\n')}\r\n\r\n${json}`, () => socket.destroy());
}
