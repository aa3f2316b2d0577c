/** Where a rule was broken. */
export interface Culprit {
  readonly table?: string;
  readonly rowId?: string;
  readonly columns?: readonly string[];
}

/** A request that the server refused, or that did not reach it. */
export class RequestError extends Error {
  readonly code: string;
  readonly culprit: Culprit;

  constructor(code: string, message: string, culprit: Culprit = {}) {
    super(message);
    this.code = code;
    this.culprit = culprit;
  }
}

/** Every route refuses in the shape of a GraphQL answer, but a proxy in between may not. */
export function refusalOf(status: number, body: unknown): RequestError {
  const { errors } = (body ?? {}) as { errors?: { message: string; extensions?: Culprit & { code?: string } }[] };
  const [first] = errors ?? [];
  if (!first) return new RequestError('UNAVAILABLE', `The server answered with status ${status}.`);
  return new RequestError(first.extensions?.code ?? 'BAD_USER_INPUT', first.message, first.extensions);
}

export function unreachable(): never {
  throw new RequestError('UNAVAILABLE', 'The server did not answer. Check that it is running, and try again.');
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function codeOf(error: unknown): string | undefined {
  return error instanceof RequestError ? error.code : undefined;
}
