/** Why a window is not being kept up. */
export interface WindowError extends Error {
  /** The server's `extensions.code`. After `UNAVAILABLE` the window tries again by itself; after any other it stops. */
  readonly code: string;
}

/** The wait before a new try, after `UNAVAILABLE`. */
export const RETRY_MS = 1000;

const FORBIDDEN = 4403;
const MESSAGE_TOO_BIG = 1009;
/** graphql-ws's codes for a broken protocol, which a second try would break again. */
const PROTOCOL_FAULTS = [4004, 4005, 4400, 4401, 4406, 4409, 4429];

interface Refusal {
  readonly message: string;
  readonly extensions?: { readonly code?: string };
}

/** graphql-ws fails with a list of GraphQL errors, a socket's close event, or a socket's error. */
export function windowErrorOf(cause: unknown): WindowError {
  const [code, message] = explain(cause);
  return Object.assign(new Error(message, { cause }), { code });
}

function explain(cause: unknown): [code: string, message: string] {
  if (Array.isArray(cause)) {
    const [{ message, extensions }] = cause as [Refusal];
    return [extensions?.code ?? 'BAD_USER_INPUT', message];
  }
  const { code, reason } = (cause ?? {}) as { code?: number; reason?: string };
  if (code === FORBIDDEN) {
    return [
      'UNAUTHENTICATED',
      'The token is missing or wrong. Give "Bearer <token>" as connectionParams.authorization.',
    ];
  }
  if (code === MESSAGE_TOO_BIG) return ['LIMIT_EXCEEDED', 'The subscription is too large. Send a smaller filter.'];
  if (PROTOCOL_FAULTS.includes(code ?? 0)) return ['BAD_USER_INPUT', `The socket closed with ${code}: ${reason}`];
  return ['UNAVAILABLE', 'The server cannot be reached.'];
}
