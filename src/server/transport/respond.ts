import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Writable } from 'node:stream';
import { type ErrorCode, RowcastError } from '../../engine/errors.js';
import type { Steps } from '../../engine/steps.js';
import { runInTurns } from '../../scheduling/turns.js';

const STATUS_BY_CODE: Record<ErrorCode, number> = {
  BAD_USER_INPUT: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  CONFLICT: 409,
  CONSTRAINT_FAILED: 409,
  LIMIT_EXCEEDED: 413,
  UNAVAILABLE: 503,
};

export const JSON_TYPE = 'application/json; charset=utf-8';

/** A refusal whose HTTP status says more than its code does. */
export class HttpError extends RowcastError {
  readonly status: number;
  readonly headers: OutgoingHttpHeaders;

  constructor(status: number, cause: RowcastError, headers: OutgoingHttpHeaders = {}) {
    super(cause.code, cause.message, cause.details);
    this.status = status;
    this.headers = headers;
  }
}

/** Every route refuses in the shape of a GraphQL answer. */
export function refusalOf(error: unknown): { status: number; headers: OutgoingHttpHeaders; body: object } {
  if (!(error instanceof RowcastError)) {
    return {
      status: 500,
      headers: {},
      body: { errors: [{ message: 'Unexpected error.', extensions: { code: 'INTERNAL_SERVER_ERROR' } }] },
    };
  }
  const body = { errors: [{ message: error.message, extensions: { code: error.code, ...error.details } }] };
  if (error instanceof HttpError) return { status: error.status, headers: error.headers, body };
  return {
    status: STATUS_BY_CODE[error.code],
    headers: error.code === 'UNAUTHENTICATED' ? { 'www-authenticate': 'Bearer' } : {},
    body,
  };
}

export function sendJson(
  response: ServerResponse,
  status: number,
  body: unknown,
  headers: OutgoingHttpHeaders = {},
): void {
  const json = JSON.stringify(body);
  response
    .writeHead(status, { ...headers, 'content-type': JSON_TYPE, 'content-length': Buffer.byteLength(json) })
    .end(json);
}

/** Resolves once the stream can take more, or has closed. */
export function drained(stream: Writable): Promise<void> {
  return new Promise((resolve) => {
    if (stream.destroyed || !stream.writableNeedDrain) {
      resolve();
      return;
    }
    const done = (): void => {
      stream.off('drain', done).off('close', done);
      resolve();
    };
    stream.on('drain', done).on('close', done);
  });
}

/** Makes each chunk only when the reader can take it, in turn with other long work. It does not end the stream. */
export async function sendChunks(
  stream: Writable,
  chunks: Iterable<string | Uint8Array>,
  write: (chunk: string | Uint8Array) => boolean = (chunk) => stream.write(chunk),
): Promise<void> {
  const iterator = chunks[Symbol.iterator]();
  /** Returns whether there is more to write. */
  function* writeUntilFull(): Steps<boolean> {
    for (yield; !stream.destroyed; yield) {
      const step = iterator.next();
      if (step.done) break;
      if (!write(step.value)) return true;
    }
    return false;
  }
  try {
    while (await runInTurns(writeUntilFull())) await drained(stream);
  } finally {
    iterator.return?.();
  }
}
