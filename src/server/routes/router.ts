import type { IncomingMessage, ServerResponse } from 'node:http';
import { RowcastError, badInput } from '../../engine/errors.js';
import { HttpError, refusalOf, sendJson } from '../transport/respond.js';
import { HttpExchange } from './exchange.js';
import { graphiqlRoute } from './graphiql.js';
import { graphqlRoute } from './graphql.js';
import { operationRoutes } from './operations.js';
import { pageRoutes } from './page.js';
import { type Parts, type Route, pathOf, requireOpen } from './route.js';
import { tableRoutes } from './tables.js';

const ROUTES: readonly Route[] = [graphiqlRoute, graphqlRoute, ...operationRoutes, ...tableRoutes, ...pageRoutes];

/** How long a refused client may go on sending. Cutting it off at once could lose it the refusal. */
const LINGER_MS = 2000;

export function requestHandler(parts: Parts): (request: IncomingMessage, response: ServerResponse) => void {
  return (request, response) => {
    const startedAt = performance.now();
    response.once('close', () => {
      const facts = {
        method: request.method,
        path: pathOf(parts, request),
        status: response.statusCode,
        ms: Math.round(performance.now() - startedAt),
      };
      parts.logger.debug(facts, 'Answered a request');
    });
    dispatch(request, response, parts).catch((error: unknown) => refuse(request, response, error, parts));
  };
}

async function dispatch(request: IncomingMessage, response: ServerResponse, parts: Parts): Promise<void> {
  response.setHeader('x-content-type-options', 'nosniff');
  const path = pathOf(parts, request);
  const candidates = ROUTES.filter((route) => path !== undefined && route.path.test(path));
  const method = request.method === 'HEAD' ? 'GET' : request.method;
  const route = candidates.find(
    (candidate) => candidate.methods.some((name) => name === method) && (candidate.accepts?.(request) ?? true),
  );

  if (route?.kind !== 'probe') parts.sites.checkHost(request);
  if (!route || route.kind === 'data') {
    for (const [name, value] of Object.entries(parts.sites.checkOrigin(request))) response.setHeader(name, value!);
  }
  if (!route) {
    answerUnrouted(request, response, candidates);
    return;
  }

  const exchange = new HttpExchange(request, response, route.path.exec(path!)!.slice(1), parts);
  // An application that mounts the server may have awaited something while the client left.
  if (request.socket.destroyed) return;
  if (route.kind !== 'probe') {
    requireOpen(parts);
    parts.connections.add(exchange.connection);
    onClosed(request, response, () => {
      parts.connections.remove(exchange.connection);
      exchange.close();
    });
  }
  await route.handle(exchange, parts);
}

/** A pipelined response that never got its socket does not close with it, so both are watched. */
function onClosed({ socket }: IncomingMessage, response: ServerResponse, listener: () => void): void {
  const onClose = (): void => {
    socket.off('close', onClose);
    response.off('close', onClose);
    listener();
  };
  if (!response.socket) socket.setMaxListeners(0).on('close', onClose);
  response.on('close', onClose);
}

function answerUnrouted(request: IncomingMessage, response: ServerResponse, candidates: readonly Route[]): void {
  if (candidates.length === 0)
    throw new RowcastError('NOT_FOUND', 'There is nothing at this path. GraphQL is at /graphql.');
  const allow = [...new Set(candidates.flatMap((route) => route.methods))].join(', ');
  if (request.method !== 'OPTIONS') throw new HttpError(405, badInput(`This path takes only ${allow}.`), { allow });
  response.writeHead(204, {
    allow,
    'access-control-allow-methods': allow,
    'access-control-allow-headers': request.headers['access-control-request-headers'] ?? '',
    'access-control-max-age': '600',
  });
  response.end();
}

function refuse(request: IncomingMessage, response: ServerResponse, error: unknown, parts: Parts): void {
  if (!(error instanceof RowcastError)) parts.maskError(error);
  if (response.headersSent) {
    // Half an answer must not pass for a whole one.
    response.destroy();
    return;
  }
  const { status, headers, body } = refusalOf(error);
  sendJson(response, status, body, headers);
  if (!request.complete) setTimeout(() => request.complete || request.socket.destroy(), LINGER_MS).unref();
}
