import { GraphQLError } from 'graphql';
import type { GraphQLParams } from 'graphql-yoga';
import { badInput } from '../../engine/errors.js';
import type { Caller } from '../../graphql/context.js';
import type { Outcome } from '../../graphql/execution/execute.js';
import type { Handover } from '../yoga.js';
import type { Body } from './graphql-body.js';
import { type Exchange, type Parts, urlOf } from './route.js';

/** Sends Yoga's response, unless Yoga hands back an outcome to be its body. */
export async function byYoga(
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
