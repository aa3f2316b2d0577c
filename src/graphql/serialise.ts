import { type ExecutionResult, GraphQLError, type GraphQLFormattedError } from 'graphql';

// These are keyed by a result's `data`, which keeps its identity as plugins pass the result on.
const sharedEvents = new WeakMap<object, SharedEvent>();
const largeData = new WeakSet<object>();

interface SharedEvent {
  /** Undefined where a plugin may yet change the result in place. */
  readonly json: string | undefined;
  /** When the first commit that it reports was applied, by `performance.now()`. */
  readonly committedAt: number | undefined;
}

const ITEMS_PER_CHUNK = 1000;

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

/** A large result's JSON in pieces, each of which is quick to make. */
export function resultJsonChunks(result: ExecutionResult): Generator<string> {
  return jsonChunks(forClient(result));
}

/** Leaves out what Yoga notes on an error for its own use. */
export function formatError(error: Error): GraphQLFormattedError {
  if (!(error instanceof GraphQLError)) return { message: error.message };
  const { http: _http, unexpected: _unexpected, ...extensions } = error.extensions;
  return { ...error.toJSON(), extensions };
}

function forClient({ data, errors, extensions }: ExecutionResult): object {
  return { errors: errors?.map(formatError), data, extensions };
}

function* jsonChunks(value: unknown): Generator<string> {
  if (typeof value !== 'object' || value === null || typeof (value as { toJSON?: unknown }).toJSON === 'function') {
    yield JSON.stringify(value) ?? 'null';
  } else if (Array.isArray(value)) {
    yield* listChunks(value);
  } else {
    const members = Object.entries(value).filter(([, member]) => member !== undefined);
    yield '{';
    for (const [at, [key, member]] of members.entries()) {
      yield `${at > 0 ? ',' : ''}${JSON.stringify(key)}:`;
      yield* jsonChunks(member);
    }
    yield '}';
  }
}

/** A short list, such as that of the tables, may have long ones inside. A long list has rows inside. */
function* listChunks(items: readonly unknown[]): Generator<string> {
  const isShort = items.length <= 64;
  yield '[';
  for (let from = 0; from < items.length; from += isShort ? 1 : ITEMS_PER_CHUNK) {
    if (from > 0) yield ',';
    if (isShort) yield* jsonChunks(items[from]);
    else yield JSON.stringify(items.slice(from, from + ITEMS_PER_CHUNK)).slice(1, -1);
  }
  yield ']';
}
