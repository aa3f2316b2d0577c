import { type ExecutionResult, GraphQLError, type GraphQLFormattedError } from 'graphql';
import { jsonChunks } from './json/json-chunks.js';

// These are keyed by a result's `data`, which keeps its identity as plugins pass the result on.
const sharedEvents = new WeakMap<object, SharedEvent>();
const largeData = new WeakSet<object>();

interface SharedEvent {
  /** Undefined where the event is large, or a plugin may yet change it in place. */
  readonly json: string | undefined;
  /** When the first commit that it reports was applied, by `performance.now()`. */
  readonly committedAt: number | undefined;
}

export function markShared(
  { data, errors }: ExecutionResult,
  json: string | undefined,
  committedAt: number | undefined,
): void {
  if (data && !errors) sharedEvents.set(data, { json, committedAt });
}

export function markLarge({ data }: ExecutionResult): void {
  if (data) largeData.add(data);
}

/** Whether the result must be sent in chunks, at its reader's pace. */
export function isLarge({ data }: ExecutionResult): boolean {
  return data ? largeData.has(data) : false;
}

export function committedAtOf({ data }: ExecutionResult): number | undefined {
  return data ? sharedEvents.get(data)?.committedAt : undefined;
}

/** A result as JSON. An event that many subscribers share is serialised once. */
export function resultJson(result: ExecutionResult): string {
  const shared = result.data && !result.errors && !result.extensions ? sharedEvents.get(result.data) : undefined;
  return shared?.json ?? JSON.stringify(forClient(result));
}

/** A large result's JSON in pieces, between two texts that frame it. */
export function* resultJsonChunks(result: ExecutionResult, before: string = '', after: string = ''): Generator<string> {
  if (before !== '') yield before;
  yield* jsonChunks(forClient(result));
  if (after !== '') yield after;
}

/** Leaves out what Yoga notes on an error for its own use. A plugin's error may be a plain object. */
export function formatError(error: GraphQLError | GraphQLFormattedError): GraphQLFormattedError {
  const { http: _http, unexpected: _unexpected, ...extensions } = error.extensions ?? {};
  if (error instanceof GraphQLError) return { ...error.toJSON(), extensions };
  return error instanceof Error ? { message: error.message } : { ...error, extensions };
}

function forClient({ data, errors, extensions }: ExecutionResult): object {
  if (!extensions?.http) return { errors: errors?.map(formatError), data, extensions };
  const { http: _http, ...rest } = extensions;
  return forClient({ data, errors, extensions: Object.keys(rest).length > 0 ? rest : undefined });
}
