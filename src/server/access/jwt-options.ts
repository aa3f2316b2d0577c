import { checkObject, checkString } from '../../engine/arguments.js';
import { badInput } from '../../engine/errors.js';

/** How signed tokens are checked. Give `secret`, `jwksUrl` or both. */
export interface JwtOptions {
  /** A secret of at least 32 bytes, shared with whoever signs the tokens. */
  readonly secret?: string;
  /** Where an identity provider publishes its public keys. */
  readonly jwksUrl?: string;
  /** What a token's `iss` must be. */
  readonly issuer?: string;
  /** What a token's `aud` must be, or include. */
  readonly audience?: string;
  /** The claim that holds the role, or a path to it with dots. `role` by default. */
  readonly roleClaim?: string;
}

export const DEFAULT_ROLE_CLAIM = 'role';
const FEWEST_SECRET_BYTES = 32;
const TEXTS = ['jwksUrl', 'issuer', 'audience', 'roleClaim'] as const;

export function checkJwtOptions(options: JwtOptions): void {
  checkObject(options, 'jwt', ['secret', ...TEXTS]);
  const { secret, jwksUrl } = options;
  if (secret === undefined && jwksUrl === undefined)
    throw badInput('Signed tokens need a key. Set ROWCAST_JWT_SECRET or --jwks-url (jwt.secret or jwt.jwksUrl).');
  // The message must not show the secret.
  if (secret !== undefined && !(typeof secret === 'string' && Buffer.byteLength(secret) >= FEWEST_SECRET_BYTES)) {
    throw badInput(
      `The JWT secret must be a text of at least ${FEWEST_SECRET_BYTES} bytes. Make one with: openssl rand -hex 32`,
    );
  }
  for (const name of TEXTS) {
    if (options[name] !== undefined && checkString(options[name], `jwt.${name}`) === '')
      throw badInput(`jwt.${name} is empty. Give it a value, or leave it out.`);
  }
  if (jwksUrl !== undefined && !isFetchable(jwksUrl))
    throw badInput('The JWKS URL must begin with https:// or http://, and hold no user name or password.');
}

function isFetchable(text: string): boolean {
  if (!URL.canParse(text)) return false;
  const { protocol, username, password } = new URL(text);
  return /^https?:$/.test(protocol) && username + password === '';
}
