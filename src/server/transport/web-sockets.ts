import { type IncomingMessage, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import type { ExecutionArgs, ExecutionResult } from 'graphql';
import { CloseCode, handleProtocols, makeServer } from 'graphql-ws';
import { WebSocket, WebSocketServer } from 'ws';
import { RowcastError } from '../../engine/errors.js';
import { formatError } from '../../graphql/serialise.js';
import { type Parts, pathOf, requireOpen } from '../routes/route.js';
import type { Connection } from './connections.js';
import { JSON_TYPE, refusalOf } from './respond.js';
import { SocketSession } from './socket-session.js';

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

const alreadyRun = (args: ExecutionArgs): AsyncIterable<ExecutionResult> =>
  args.rootValue as AsyncIterable<ExecutionResult>;

const protocol = makeServer<Record<string, unknown>, SocketSession>({
  onConnect: ({ extra, connectionParams }) => extra.connect(connectionParams),
  onSubscribe: ({ extra }, id, payload) => extra.start(id, payload),
  onError: (_context, _id, _payload, errors) => errors.map(formatError),
  execute: alreadyRun,
  subscribe: alreadyRun,
});

/** Takes WebSockets on `/graphql`. graphql-ws speaks the protocol on them. */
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
  const session = new SocketSession(webSocket, request, parts);
  const closed = protocol.opened(
    {
      protocol: webSocket.protocol,
      send: (message) => session.sender.send(message),
      close: (code, reason) => webSocket.close(code, shortReason(reason)),
      onMessage: (handle) =>
        webSocket.on('message', (message: Buffer) => {
          handle(message.toString()).catch((error: unknown) => {
            parts.maskError(error);
            webSocket.close(CloseCode.InternalServerError, 'Unexpected error');
          });
        }),
    },
    session,
  );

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
  webSocket.once('close', (code, reason) => {
    session.end();
    void closed(code, reason.toString());
  });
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

/** A reason may quote a client's operation id, and ws throws on one of more than 123 bytes. */
function shortReason(reason: string | undefined): string | undefined {
  return reason !== undefined && Buffer.byteLength(reason) > 123 ? reason.slice(0, 30) : reason;
}
