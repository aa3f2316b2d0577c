/** A request that the server refused, or that did not reach it. */
export class RequestError extends Error {
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

/** Every route refuses in the shape of a GraphQL answer, but a proxy in between may not. */
export function refusalOf(status: number, body: unknown): RequestError {
  const { errors } = (body ?? {}) as { errors?: { message: string; extensions?: { code?: string } }[] };
  const [first] = errors ?? [];
  if (!first) return new RequestError('UNAVAILABLE', `The server answered with status ${status}.`);
  return new RequestError(first.extensions?.code ?? 'BAD_USER_INPUT', first.message);
}

export function unreachable(): never {
  throw new RequestError('UNAVAILABLE', 'The server did not answer. Check that it is running, and try again.');
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
