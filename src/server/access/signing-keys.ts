import { type CryptoKey, type JWSHeaderParameters, createRemoteJWKSet, errors } from 'jose';
import { RowcastError } from '../../engine/errors.js';
import type { Logger } from '../../log/logger.js';
import type { JwtOptions } from './jwt-options.js';

/** The keys that may have signed a token with this header. */
export type FindKeys = (header: JWSHeaderParameters) => Promise<CryptoKey[]>;

const SECRET_ALGORITHMS = ['HS256', 'HS384', 'HS512'];
const PUBLIC_ALGORITHMS = 'RS256 RS384 RS512 PS256 PS384 PS512 ES256 ES384 ES512 EdDSA Ed25519'.split(' ');

/** A key that the provider has withdrawn is trusted for this long at most. */
const KEYS_KEPT_MS = 600_000;
/** Anyone can send a token that names an unknown key, and must not make us flood the provider. */
const BETWEEN_FETCHES_MS = 5000;

/** By algorithm. Each has one kind of key, so a public key can never pass for a secret. */
export function signingKeys({ secret, jwksUrl }: JwtOptions, logger: Logger): ReadonlyMap<string, FindKeys> {
  const finders = new Map<string, FindKeys>();
  if (secret !== undefined) for (const name of SECRET_ALGORITHMS) finders.set(name, sharedKey(secret, name));
  if (jwksUrl !== undefined) {
    const find = providerKeys(new URL(jwksUrl), logger);
    for (const name of PUBLIC_ALGORITHMS) finders.set(name, find);
  }
  return finders;
}

function sharedKey(secret: string, algorithm: string): FindKeys {
  const kind = { name: 'HMAC', hash: `SHA-${algorithm.slice(2)}` };
  const key = crypto.subtle.importKey('raw', Buffer.from(secret), kind, false, ['verify']);
  return async () => [await key];
}

function providerKeys(url: URL, logger: Logger): FindKeys {
  const remote = createRemoteJWKSet(url, { cacheMaxAge: KEYS_KEPT_MS, cooldownDuration: Infinity });
  let lastFetch: { at: number; succeeded: Promise<boolean> } | undefined;

  /** jose spaces out only the fetches that succeed. */
  async function refresh(): Promise<void> {
    if (!lastFetch || Math.abs(Date.now() - lastFetch.at) >= BETWEEN_FETCHES_MS) {
      const succeeded = remote.reload().then(
        () => true,
        (error: unknown) => {
          logger.warn({ err: error }, 'Could not fetch the keys for signed tokens');
          return false;
        },
      );
      lastFetch = { at: Date.now(), succeeded };
    }
    if (await lastFetch.succeeded) return;
    throw new RowcastError('UNAVAILABLE', 'The keys that check tokens could not be fetched. Retry in a few seconds.');
  }

  async function known(header: JWSHeaderParameters): Promise<CryptoKey[]> {
    const keys: CryptoKey[] = [];
    try {
      keys.push(await remote(header));
    } catch (error) {
      // A token need not name its key.
      if (error instanceof errors.JWKSMultipleMatchingKeys) for await (const key of error) keys.push(key);
      else if (!(error instanceof errors.JWKSNoMatchingKey)) throw error;
    }
    return keys;
  }

  return async (header) => {
    const keys = remote.fresh ? await known(header) : [];
    if (keys.length > 0) return keys;
    await refresh();
    return known(header);
  };
}
