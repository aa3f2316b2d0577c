import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { GraphQLError, OperationTypeNode } from 'graphql';
import type { GraphQLParams } from 'graphql-yoga';
import { badInput } from '../../engine/errors.js';
import type { Caller } from '../../graphql/context.js';
import type { Outcome } from '../../graphql/execution/execute.js';
import { parseJson } from '../../graphql/json/parse-json.js';
import { SMALL_BYTES } from '../../service/memory-pool.js';
import type { Params } from '../shortcut.js';
import { EVENT_STREAM, acceptsEvents, answerTypeFor, headOf } from '../transport/answer-type.js';
import { readBody } from '../transport/read-body.js';
import { HttpError } from '../transport/respond.js';
import { sendOutcome } from '../transport/send-outcome.js';
import { StartOrder } from '../transport/start-order.js';
import type { Handover } from '../yoga.js';
import { type Exchange, type Parts, type Route, callerOf, urlOf } from './route.js';

/** What was posted: its bytes and, if it is JSON, its value or what is wrong with it. */
interface Body {
  readonly bytes: Buffer;
  readonly json?: { readonly value: unknown } | SyntaxError;
}

/** A client may send several requests down one connection without waiting for the answers. */
const orders = new WeakMap<Socket, StartOrder>();

/** GraphQL over HTTP and SSE. */
export const graphqlRoute: Route = {
  kind: 'data',
  methods: ['GET', 'POST'],
  path: /^\/graphql\/?$/,
  async handle(exchange, parts) {
    const { request, response } = exchange;
    const rights = await exchange.admit();
    let order = orders.get(request.socket);
    if (!order) orders.set(request.socket, (order = new StartOrder()));
    const { turn, started } = order.join(true);
    const caller = callerOf(parts, rights, exchange.signal, started);
    try {
      if (turn) await turn;
      const body = request.method === 'POST' ? await receive(request, caller) : undefined;
      const outcome = await (byShortcut(exchange, parts, caller, body) ?? byYoga(exchange, parts, caller, body));
      if (outcome) await sendOutcome(exchange, outcome, parts);
    } finally {
      started();
      caller.requestMemory.release();
      // An answer that was written in one piece waits in the socket's buffer until its reader takes it.
      const { answerMemory } = caller;
      const isWaiting = answerMemory.bytes > SMALL_BYTES && response.writableEnded && !exchange.signal.aborted;
      if (isWaiting) exchange.signal.addEventListener('abort', () => answerMemory.release());
      else answerMemory.release();
    }
  },
};

async function receive(request: IncomingMessage, { service, requestMemory }: Caller): Promise<Body> {
  // A browser sends other types to any site without asking it first. Yoga would run mutations from them.
  const type = /^application\/(json|graphql)\s*(;|$)/i.exec(request.headers['content-type'] ?? '')?.[1];
  if (!type)
    throw new HttpError(415, badInput('Send GraphQL as JSON, with the header "Content-Type: application/json".'));
  const chunks = await readBody(request, service.limits, 'maxBodyBytes', requestMemory);
  const bytes = chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks.splice(0));
  if (type.toLowerCase() !== 'json') return { bytes };
  try {
    return { bytes, json: await parseJson(bytes, requestMemory) };
  } catch (error) {
    if (error instanceof SyntaxError) return { bytes, json: error };
    throw error;
  }
}

function byShortcut(
  { request, response }: Exchange,
  { shortcut }: Parts,
  caller: Caller,
  body: Body | undefined,
): Promise<Outcome> | undefined {
  const params = body?.json instanceof SyntaxError ? undefined : body?.json?.value;
  const plan = shortcut?.planFor(params);
  if (!plan) return undefined;
  const { accept } = request.headers;
  const type = answerTypeFor(accept);
  if (!type || (plan.definition.operation === OperationTypeNode.SUBSCRIPTION && !acceptsEvents(accept)))
    return undefined;
  return shortcut!.run(plan, params as Params, caller).then((outcome) => {
    const { status, headers } = headOf(outcome, Symbol.asyncIterator in outcome ? EVENT_STREAM : type);
    response.statusCode = status;
    for (const name in headers) response.setHeader(name, headers[name]!);
    return outcome;
  });
}

/** Sends Yoga's response, unless Yoga hands back an outcome to be its body. */
async function byYoga(
  { request, response, query }: Exchange,
  { yoga }: Parts,
  caller: Caller,
  body: Body | undefined,
): Promise<Outcome | undefined> {
  for (const name of ['variables', 'extensions']) checkJsonParameter(name, query.get(name));
  const headers = { ...request.headers } as Record<string, string>;
  // Yoga takes a media type only in lower case, and with no space after it.
  if (body) headers['content-type'] = headers['content-type']!.replace(/^[^;]*/, (type) => type.trim().toLowerCase());
  const url = `http://${request.headers.host}${urlOf(request)}`;
  const json = body?.json;
  const handover: Handover = {
    request: new yoga.fetchAPI.Request(url, {
      method: request.method,
      headers,
      body: body?.bytes as BodyInit | undefined,
    }),
    parsedBody: json && (() => paramsIn(json)),
  };
  const answer = await yoga.handleRequest(handover.request, { rowcast: caller, handover, req: request });

  response.statusCode = answer.status;
  answer.headers.forEach((value, name) => {
    if (name !== 'content-length' && name !== 'set-cookie') response.setHeader(name, value);
  });
  response.appendHeader('set-cookie', answer.headers.getSetCookie());
  // With a body of its own, the response is one that a plugin has put in the place of ours.
  if (handover.outcome && !answer.body) return handover.outcome;
  response.end(new Uint8Array(await answer.arrayBuffer()));
  return undefined;
}

function paramsIn(json: NonNullable<Body['json']>): GraphQLParams {
  const extensions = { code: 'BAD_REQUEST', http: { status: 400 } };
  if (json instanceof SyntaxError) {
    const originalError = { name: json.name, message: json.message };
    throw new GraphQLError('POST body sent invalid JSON.', { extensions: { ...extensions, originalError } });
  }
  if (typeof json.value === 'object' && json.value !== null) return json.value;
  const kind = json.value === null ? 'null' : typeof json.value;
  throw new GraphQLError(`POST body is expected to be object but received ${kind}`, { extensions });
}

/** Yoga takes bad JSON in a URL for a fault of the server. */
function checkJsonParameter(name: string, text: string | null): void {
  try {
    if (text) JSON.parse(text);
  } catch {
    throw badInput(`The parameter ${name} is not JSON. Give a JSON object, percent-encoded.`);
  }
}
