import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { OperationTypeNode } from 'graphql';
import type { Caller } from '../../graphql/context.js';
import type { Outcome } from '../../graphql/execution/execute.js';
import type { Plan } from '../../graphql/execution/plan.js';
import { type Lease, SMALL_BYTES } from '../../service/memory-pool.js';
import { requireUnexpired } from '../access/expiry.js';
import type { Params } from '../shortcut.js';
import { type AnswerType, EVENT_STREAM, acceptsEvents, answerTypeFor, headOf } from '../transport/answer-type.js';
import { sendOutcome } from '../transport/send-outcome.js';
import { signalOf } from '../transport/socket-signal.js';
import { StartOrder } from '../transport/start-order.js';
import { type Body, receiveBody } from './graphql-body.js';
import { byYoga } from './graphql-by-yoga.js';
import { type Exchange, type Parts, type Route, callerOf } from './route.js';

interface Known {
  readonly plan: Plan;
  readonly params: Params;
  /** The type in which a single result would be sent. */
  readonly type: AnswerType;
  readonly isLive: boolean;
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
    let order = orders.get(request.socket);
    if (!order) orders.set(request.socket, (order = new StartOrder()));
    // Checking a token takes time, in which a later request must not overtake this one.
    const { turn, started } = order.join(true);
    const requestMemory = parts.service.requests.lease();
    let caller: Caller | undefined;
    try {
      if (turn) await turn;
      const rights = await exchange.admit();
      const body =
        request.method === 'POST' ? await receiveBody(request, parts.service.limits, requestMemory) : undefined;
      // A body that was held back must not outlast its token.
      requireUnexpired(rights);
      const known = shortcutFor(request, parts, body);
      // An answer has nothing to stop once it is sent, and until then only the socket can end it.
      const signal = known && !known.isLive ? signalOf(request.socket) : exchange.signal;
      caller = callerOf(parts, rights, signal, started, requestMemory);
      const outcome = await (known
        ? byShortcut(response, parts, caller, known)
        : byYoga(exchange, parts, caller, body));
      if (outcome) await sendOutcome(exchange, outcome, parts, rights);
    } finally {
      started();
      requestMemory.release();
      if (caller) releaseOnceSent(exchange, caller.answerMemory);
    }
  },
};

/** An answer that was written in one piece waits in the socket's buffer until its reader takes it. */
function releaseOnceSent(exchange: Exchange, memory: Lease): void {
  if (memory.bytes <= SMALL_BYTES || exchange.signal.aborted) memory.release();
  else exchange.signal.addEventListener('abort', () => memory.release());
}

/** Undefined for a request that Yoga must see. */
function shortcutFor({ headers }: IncomingMessage, { shortcut }: Parts, body: Body | undefined): Known | undefined {
  const params = body?.json instanceof SyntaxError ? undefined : body?.json?.value;
  const plan = shortcut?.planFor(params);
  const type = plan && answerTypeFor(headers.accept);
  if (!plan || !type) return undefined;
  const isLive = plan.definition.operation === OperationTypeNode.SUBSCRIPTION;
  return isLive && !acceptsEvents(headers.accept) ? undefined : { plan, params: params as Params, type, isLive };
}

async function byShortcut(
  response: ServerResponse,
  { shortcut }: Parts,
  caller: Caller,
  known: Known,
): Promise<Outcome> {
  const outcome = await shortcut!.run(known.plan, known.params, caller);
  const { status, headers } = headOf(outcome, Symbol.asyncIterator in outcome ? EVENT_STREAM : known.type);
  response.statusCode = status;
  for (const name in headers) response.setHeader(name, headers[name]!);
  return outcome;
}
