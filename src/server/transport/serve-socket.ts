import type { IncomingMessage } from 'node:http';
import { CloseCode, type Message, MessageType, makeServer, validateMessage } from 'graphql-ws';
import type { WebSocket } from 'ws';
import { RowcastError } from '../../engine/errors.js';
import type { Lease } from '../../service/memory-pool.js';
import type { Parts } from '../routes/route.js';
import { type Recipient, SocketInbox } from './socket-inbox.js';
import { SocketPauses } from './socket-pauses.js';
import { SocketSender } from './socket-sender.js';
import { SocketSession, TRY_AGAIN_LATER } from './socket-session.js';

/** How long a refused client has to read why. */
const LINGER_MS = 2000;

const protocol = makeServer<Record<string, unknown>, SocketSession>({
  onConnect: ({ extra, connectionParams }) => extra.connect(connectionParams),
});

/** Joins the parts of one WebSocket. graphql-ws sees to the handshake and to pings, and the session to operations. */
export function serveSocket(webSocket: WebSocket, request: IncomingMessage, parts: Parts): SocketSession {
  const pauses = new SocketPauses(webSocket);
  const sender = new SocketSender(webSocket, request.socket, pauses);
  const session = new SocketSession(webSocket, request, parts, sender, pauses);
  const onBug = (error: unknown): void => {
    parts.maskError(error);
    webSocket.close(CloseCode.InternalServerError, 'Unexpected error');
  };
  // It takes a parsed message as well as a text. It stays undefined for a client of another protocol.
  let handle: ((message: Message) => Promise<void>) | undefined;
  const closed = protocol.opened(
    {
      protocol: webSocket.protocol,
      send: (message) => sender.send(message),
      close: (code, reason) => webSocket.close(code, reason),
      onMessage: (handler) => void (handle = handler as unknown as typeof handle),
    },
    session,
  );
  let paramsMemory: Lease | undefined;

  const recipient: Recipient = {
    get isAdmitted() {
      return session.isAdmitted;
    },
    receive(value, byteCount, memory) {
      const message = validateMessage(value);
      if (message.type === MessageType.Subscribe && session.isAdmitted) {
        session.start(message.id, message.payload, byteCount, memory).catch(onBug);
        return;
      }
      const isKept = message.type === MessageType.ConnectionInit && webSocket.readyState === webSocket.OPEN;
      if (isKept && !paramsMemory) paramsMemory = memory;
      else memory.release();
      if (message.type === MessageType.Complete) session.stop(message.id);
      else handle?.(message).catch(onBug);
    },
    refuse(text, error) {
      const id = session.isAdmitted ? idIn(text) : undefined;
      if (!(error instanceof RowcastError)) webSocket.close(CloseCode.BadRequest, 'Invalid message received');
      else if (id === undefined) closeForLimit(webSocket, String(error.details.limit));
      else session.refuse(id, error);
    },
    overflow: () => closeForLimit(webSocket, 'maxRequestBytes'),
  };
  new SocketInbox(webSocket, request.socket, parts.service.requests, pauses, recipient);
  webSocket.once('close', (code, reason) => {
    session.end();
    paramsMemory?.release();
    void closed(code, reason.toString());
  });
  return session;
}

/** The id of a message that was not parsed to its end. Clients put it before the payload. */
function idIn(text: Buffer): string | undefined {
  return /^\s*\{\s*(?:"type"\s*:\s*"subscribe"\s*,\s*)?"id"\s*:\s*"([^"\\]+)"/.exec(
    text.toString('utf8', 0, 1024),
  )?.[1];
}

function closeForLimit(webSocket: WebSocket, limit: string): void {
  webSocket.close(TRY_AGAIN_LATER, `LIMIT_EXCEEDED: the server cannot take this message (limit: ${limit})`);
  setTimeout(() => webSocket.terminate(), LINGER_MS).unref();
}
