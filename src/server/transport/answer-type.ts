import type { Outcome } from '../../graphql/execution/execute.js';

export const EVENT_STREAM = 'text/event-stream';
export const MULTIPART = 'multipart/mixed';
const GRAPHQL_JSON = 'application/graphql-response+json';
const PLAIN_JSON = 'application/json';

export type AnswerType = typeof EVENT_STREAM | typeof MULTIPART | typeof GRAPHQL_JSON | typeof PLAIN_JSON;

/** The type of a single result, as Yoga chooses it: the first JSON type that is accepted, or else a stream of one. */
export function answerTypeFor(accept: string | undefined): AnswerType | undefined {
  if (!accept || accept === '*/*' || accept === PLAIN_JSON) return PLAIN_JSON;
  const accepted = acceptedTypes(accept);
  for (const type of accepted) {
    if (type === GRAPHQL_JSON) return type;
    if (covers(type, PLAIN_JSON)) return PLAIN_JSON;
  }
  return ([MULTIPART, EVENT_STREAM] as const).find((stream) => accepted.some((type) => covers(type, stream)));
}

export function acceptsEvents(accept: string | undefined): boolean {
  return !accept || acceptedTypes(accept).some((type) => covers(type, EVENT_STREAM));
}

function acceptedTypes(accept: string): string[] {
  const entries = accept.toLowerCase().replaceAll(/\s/g, '').split(',');
  return entries.filter((entry) => !/;charset=(?!utf-8(;|$))/.test(entry)).map((entry) => entry.split(';', 1)[0]!);
}

function covers(range: string, type: string): boolean {
  return range === type || range === '*/*' || (range.endsWith('/*') && type.startsWith(range.slice(0, -1)));
}

const HEADERS: Record<AnswerType, Readonly<Record<string, string>>> = {
  [PLAIN_JSON]: { 'content-type': `${PLAIN_JSON}; charset=utf-8` },
  [GRAPHQL_JSON]: { 'content-type': `${GRAPHQL_JSON}; charset=utf-8` },
  [MULTIPART]: { 'content-type': `${MULTIPART}; boundary="-"` },
  [EVENT_STREAM]: {
    'content-type': `${EVENT_STREAM}; charset=utf-8`,
    // These two ask a proxy not to compress or buffer the stream.
    'cache-control': 'no-cache, no-transform',
    'x-accel-buffering': 'no',
  },
};

/** Yoga's convention for a result or an error that asks for a status. With `spec`, older clients get 200 instead. */
interface HttpWish {
  readonly status?: number;
  readonly headers?: Record<string, string>;
  readonly spec?: boolean;
}

export function headOf(outcome: Outcome, type: AnswerType): { status: number; headers: Record<string, string> } {
  const head = { status: 200, headers: { ...HEADERS[type] } };
  if (Symbol.asyncIterator in outcome) return head;
  for (const { extensions } of [outcome, ...(outcome.errors ?? [])]) {
    const { status, headers, spec } = (extensions?.http ?? {}) as HttpWish;
    Object.assign(head.headers, headers);
    // The graphql-sse protocol reports a bad variable in an accepted stream, since EventSource shows no other body.
    const isInStream = type === EVENT_STREAM && status === 400 && extensions?.code === 'BAD_USER_INPUT';
    if (isInStream || (spec && type !== GRAPHQL_JSON)) continue;
    head.status = Math.max(head.status, status ?? (extensions?.unexpected && !('data' in outcome) ? 500 : 200));
  }
  return head;
}
