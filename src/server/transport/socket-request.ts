import type { IncomingMessage } from 'node:http';
import { type ExecutionResult, GraphQLError } from 'graphql';
import type { SubscribePayload } from 'graphql-ws';
import type { Caller } from '../../graphql/context.js';
import type { Outcome } from '../../graphql/execution/execute.js';
import { jsonChunks } from '../../graphql/json/json-chunks.js';
import { type Parts, urlOf } from '../routes/route.js';
import type { Handover } from '../yoga.js';

export type ConnectionParams = Readonly<Record<string, unknown>> | undefined;

const UPGRADE_HEADERS = /^(connection|upgrade|content-length|transfer-encoding|accept-encoding|sec-websocket-.*)$/;
const CODE_BY_STATUS: Readonly<Record<number, string>> = {
  401: 'UNAUTHENTICATED',
  403: 'FORBIDDEN',
  429: 'LIMIT_EXCEEDED',
};

/** Gives Yoga a WebSocket's operation as a POST with the socket's headers, so every hook of every plugin sees it. */
export async function askYoga(
  { yoga }: Parts,
  req: IncomingMessage,
  connectionParams: ConnectionParams,
  { query, operationName, variables, extensions }: SubscribePayload,
  caller: Caller,
): Promise<Outcome> {
  const params = {
    query,
    operationName: operationName ?? undefined,
    variables: variables ?? undefined,
    extensions: extensions ?? undefined,
  };
  const request = new yoga.fetchAPI.Request(`http://${req.headers.host}${urlOf(req)}`, {
    method: 'POST',
    headers: headersOf(req, connectionParams),
    // Yoga's `Request` takes an async iterable, as Node's does.
    body: bodyOf(params) as unknown as BodyInit,
  });
  const handover: Handover = { request, parsedBody: () => params, takesAll: true };
  const answer = await yoga.handleRequest(request, { rowcast: caller, handover, req, connectionParams });
  const { outcome } = handover;
  const isOurs = outcome && !answer.body && (answer.ok || 'errors' in outcome);
  return isOurs ? outcome : resultIn(answer);
}

function headersOf({ headers }: IncomingMessage, connectionParams: ConnectionParams): Record<string, string> {
  const authorization = connectionParams?.authorization ?? connectionParams?.Authorization;
  return {
    ...(Object.fromEntries(Object.entries(headers).filter(([name]) => !UPGRADE_HEADERS.test(name))) as object),
    ...(typeof authorization === 'string' && { authorization }),
    'content-type': 'application/json',
    accept: 'application/json, text/event-stream',
  };
}

/** Made only if a plugin reads it. */
async function* bodyOf(params: object): AsyncGenerator<Uint8Array> {
  for (const chunk of jsonChunks(params)) yield Buffer.from(chunk);
}

/** A plugin has answered with a response of its own. */
async function resultIn(answer: Response): Promise<ExecutionResult> {
  const result = (await answer.json().catch(() => undefined)) as ExecutionResult | null | undefined;
  if (Array.isArray(result?.errors) ? result.errors.length > 0 : answer.ok && result?.data) return result!;
  const extensions = { code: CODE_BY_STATUS[answer.status] ?? (answer.status >= 500 ? 'UNAVAILABLE' : 'BAD_REQUEST') };
  return {
    errors: [new GraphQLError(`The server refused the operation, with the status ${answer.status}.`, { extensions })],
  };
}
