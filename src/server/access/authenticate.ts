import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Engine } from '../../engine/engine.js';
import { RowcastError } from '../../engine/errors.js';
import type { Logger } from '../../log/logger.js';
import { FULL_RIGHTS, READ_RIGHTS, type Rights } from '../../service/rights.js';
import { requireUnexpired } from './expiry.js';
import { type Identity, isIdentity, rightsOf } from './identity.js';
import type { JwtOptions } from './jwt-options.js';

/** A client as `authorize` sees it. */
export interface Credentials {
  /** The HTTP request, or the one that opened the WebSocket. */
  readonly request: IncomingMessage;
  /** The `Authorization` header, or `authorization` in a WebSocket's connection parameters. */
  readonly authorization: string | undefined;
  readonly connectionParams: Readonly<Record<string, unknown>> | undefined;
}

type Answer = Rights | Identity | null | undefined;

/** Runs once for each HTTP request and each WebSocket. It gives rights or a role; nothing means `UNAUTHENTICATED`. */
export type Authorize = (client: Credentials) => Answer | Promise<Answer>;

export type Authenticate = (
  request: IncomingMessage,
  connectionParams?: Credentials['connectionParams'],
) => Promise<Rights>;

interface AccessOptions {
  readonly token?: string;
  readonly readToken?: string;
  readonly jwt?: JwtOptions;
  readonly authorize?: Authorize;
}

type Decide = (client: Credentials) => Rights | null | undefined | Promise<Rights | null | undefined>;

export function needsCredentials({ token, readToken, jwt, authorize }: AccessOptions): boolean {
  return [token, readToken, jwt, authorize].some((option) => option !== undefined);
}

export async function authenticator(options: AccessOptions, engine: Engine, logger: Logger): Promise<Authenticate> {
  let decide: Decide = () => FULL_RIGHTS;
  if (options.authorize) decide = byApplication(options.authorize, engine);
  else if (needsCredentials(options)) decide = await byToken(options, engine, logger);
  return async (request, connectionParams) => {
    const parameter = connectionParams?.authorization ?? connectionParams?.Authorization;
    const authorization = typeof parameter === 'string' ? parameter : request.headers.authorization;
    const rights = await decide({ request, authorization, connectionParams });
    if (!rights) {
      throw new RowcastError(
        'UNAUTHENTICATED',
        'The token is missing or wrong. Send it as "Authorization: Bearer <token>".',
      );
    }
    requireUnexpired(rights);
    return rights;
  };
}

function byApplication(authorize: Authorize, engine: Engine): Decide {
  return async (client) => {
    const answer = await authorize(client);
    if (!answer || !isIdentity(answer)) return answer;
    try {
      return rightsOf(answer, engine);
    } catch (error) {
      // The fault is the application's, so it is logged, and not blamed on the client.
      throw new TypeError('authorize returned a role that cannot be used', { cause: error });
    }
  };
}

async function byToken({ token, readToken, jwt }: AccessOptions, engine: Engine, logger: Logger): Promise<Decide> {
  const [writer, reader] = [token, readToken].map((secret) => (secret === undefined ? undefined : digest(secret)));
  const signed = jwt && new (await import('./signed-tokens.js')).SignedTokens(jwt, engine, logger);
  return ({ authorization = '' }) => {
    const bearer = /^Bearer +(\S+)$/i.exec(authorization)?.[1] ?? '';
    const given = digest(bearer);
    const [isWriter, isReader] = [writer, reader].map(
      (secret) => secret !== undefined && timingSafeEqual(secret, given),
    );
    if (isWriter) return FULL_RIGHTS;
    return isReader ? READ_RIGHTS : signed?.rightsFor(bearer);
  };
}

/** Digests have one length, so comparing them shows nothing of a token, not even how long it is. */
function digest(secret: string): Buffer {
  return createHash('sha256').update(secret).digest();
}
