import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { RowcastError } from '../../engine/errors.js';
import { FULL_RIGHTS, READ_RIGHTS, type Rights } from '../../service/rights.js';

/** A client as `authorize` sees it. */
export interface Credentials {
  /** The HTTP request, or the one that opened the WebSocket. */
  readonly request: IncomingMessage;
  /** The `Authorization` header, or `authorization` in a WebSocket's connection parameters. */
  readonly authorization: string | undefined;
  readonly connectionParams: Readonly<Record<string, unknown>> | undefined;
}

/** Runs once for each HTTP request and each WebSocket. No rights means `UNAUTHENTICATED`. */
export type Authorize = (client: Credentials) => Rights | null | undefined | Promise<Rights | null | undefined>;

export type Authenticate = (
  request: IncomingMessage,
  connectionParams?: Credentials['connectionParams'],
) => Promise<Rights>;

interface AccessOptions {
  readonly token?: string;
  readonly readToken?: string;
  readonly authorize?: Authorize;
}

export function needsCredentials({ token, readToken, authorize }: AccessOptions): boolean {
  return token !== undefined || readToken !== undefined || authorize !== undefined;
}

export function authenticator(options: AccessOptions): Authenticate {
  const authorize = options.authorize ?? (needsCredentials(options) ? byToken(options) : () => FULL_RIGHTS);
  return async (request, connectionParams) => {
    const parameter = connectionParams?.authorization ?? connectionParams?.Authorization;
    const authorization = typeof parameter === 'string' ? parameter : request.headers.authorization;
    const rights = await authorize({ request, authorization, connectionParams });
    if (rights) return rights;
    throw new RowcastError(
      'UNAUTHENTICATED',
      'The token is missing or wrong. Send it as "Authorization: Bearer <token>".',
    );
  };
}

function byToken({ token, readToken }: AccessOptions): Authorize {
  const [writer, reader] = [token, readToken].map((secret) => (secret === undefined ? undefined : digest(secret)));
  return ({ authorization = '' }) => {
    const given = digest(/^Bearer +(\S+)$/i.exec(authorization)?.[1] ?? '');
    const [isWriter, isReader] = [writer, reader].map(
      (secret) => secret !== undefined && timingSafeEqual(secret, given),
    );
    if (isWriter) return FULL_RIGHTS;
    return isReader ? READ_RIGHTS : null;
  };
}

/** Digests have one length, so comparing them shows nothing of a token, not even how long it is. */
function digest(secret: string): Buffer {
  return createHash('sha256').update(secret).digest();
}
