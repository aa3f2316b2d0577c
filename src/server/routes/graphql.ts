import type { IncomingMessage } from 'node:http';
import { badInput } from '../../engine/errors.js';
import { resultJsonChunks } from '../../graphql/serialise.js';
import { EVENT_STREAM_HEADERS, sendEvents } from '../transport/event-stream.js';
import { readBody } from '../transport/read-body.js';
import { HttpError, sendChunks } from '../transport/respond.js';
import type { StreamSlot } from '../yoga.js';
import { type Route, callerOf, urlOf } from './route.js';

/** GraphQL over HTTP and SSE. Yoga makes the answer; long ones are written from here, at the reader's pace. */
export const graphqlRoute: Route = {
  kind: 'data',
  methods: ['GET', 'POST'],
  path: /^\/graphql\/?$/,
  async handle(exchange, parts) {
    const { request, response } = exchange;
    const rights = await exchange.admit();
    const body =
      request.method === 'POST'
        ? Buffer.concat(await readBody(requireNoForm(request), parts.service.limits, 'maxBodyBytes'))
        : undefined;
    for (const name of ['variables', 'extensions']) checkJsonParameter(name, exchange.query.get(name));
    const slot: StreamSlot = {};
    const answer = await parts.yoga.fetch(
      `http://${request.headers.host}${urlOf(request)}`,
      { method: request.method, headers: request.headers as Record<string, string>, body },
      { rowcast: callerOf(parts, rights, exchange.signal), streamSlot: slot, req: request },
    );

    response.statusCode = answer.status;
    answer.headers.forEach((value, name) => {
      if (name !== 'content-length' && name !== 'set-cookie') response.setHeader(name, value);
    });
    response.appendHeader('set-cookie', answer.headers.getSetCookie());
    if (slot.events) {
      response.writeHead(answer.status, EVENT_STREAM_HEADERS);
      await sendEvents(exchange, slot.events, parts);
    } else if (slot.largeResult) {
      await sendChunks(response, resultJsonChunks(slot.largeResult));
      response.end();
    } else {
      response.end(new Uint8Array(await answer.arrayBuffer()));
    }
  },
};

/** A browser sends these types to any site without asking it first. Yoga would run mutations from them. */
function requireNoForm(request: IncomingMessage): IncomingMessage {
  if (/^application\/(json|graphql)\s*(;|$)/i.test(request.headers['content-type'] ?? '')) return request;
  throw new HttpError(415, badInput('Send GraphQL as JSON, with the header "Content-Type: application/json".'));
}

/** Yoga takes bad JSON in a URL for a fault of the server. */
function checkJsonParameter(name: string, text: string | null): void {
  try {
    if (text) JSON.parse(text);
  } catch {
    throw badInput(`The parameter ${name} is not JSON. Give a JSON object, percent-encoded.`);
  }
}
