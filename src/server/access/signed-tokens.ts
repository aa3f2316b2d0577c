import { type JWTPayload, type JWTVerifyOptions, decodeProtectedHeader, errors, jwtVerify } from 'jose';
import type { Engine } from '../../engine/engine.js';
import { RowcastError, quote } from '../../engine/errors.js';
import type { Logger } from '../../log/logger.js';
import type { RoleRights } from '../../service/rights.js';
import { TOKEN_EXPIRED } from './expiry.js';
import { MOST_CLAIM_BYTES, rightsOf } from './identity.js';
import { DEFAULT_ROLE_CLAIM, type JwtOptions } from './jwt-options.js';
import { RecentTokens } from './recent-tokens.js';
import { roleIn } from './role-claim.js';
import { type FindKeys, signingKeys } from './signing-keys.js';

/** Leaves room for base64, a header and a signature. */
const LONGEST_TOKEN = 2 * MOST_CLAIM_BYTES;
/** The signer's clock may be ahead of ours. This counts for `nbf` alone, since the caller checks `exp` again. */
const CLOCK_TOLERANCE_SECONDS = 30;

/** Turns signed tokens into rights. This module loads jose, so it is itself loaded only when needed. */
export class SignedTokens {
  readonly #engine: Engine;
  readonly #keys: ReadonlyMap<string, FindKeys>;
  readonly #checks: JWTVerifyOptions;
  readonly #roleClaim: string;
  readonly #recent = new RecentTokens<JWTPayload>();

  constructor(options: JwtOptions, engine: Engine, logger: Logger) {
    this.#engine = engine;
    this.#keys = signingKeys(options, logger);
    this.#roleClaim = options.roleClaim ?? DEFAULT_ROLE_CLAIM;
    this.#checks = {
      algorithms: [...this.#keys.keys()],
      issuer: options.issuer,
      audience: options.audience,
      requiredClaims: ['exp'],
      clockTolerance: CLOCK_TOLERANCE_SECONDS,
    };
  }

  /** Null for a token that no trusted key has signed. Only one that is genuine is told what is wrong with it. */
  async rightsFor(token: string): Promise<RoleRights | null> {
    if (token.length > LONGEST_TOKEN) throw refusal(`It has more than ${LONGEST_TOKEN} characters.`);
    const claims = await this.#recent.claimsOf(token, () => this.#verify(token).catch(explain));
    if (!claims) return null;
    const role = roleIn(claims, this.#roleClaim, this.#engine);
    if (role === undefined) throw refusal(`It has no role in the claim ${quote(this.#roleClaim)}.`);
    try {
      return rightsOf({ role, claims, expiresAt: claims.exp! * 1000 }, this.#engine);
    } catch (error) {
      throw error instanceof RowcastError ? refusal(error.message) : error;
    }
  }

  async #verify(token: string): Promise<JWTPayload | null> {
    const header = decodeProtectedHeader(token);
    for (const key of (await this.#keys.get(header.alg ?? '')?.(header)) ?? []) {
      try {
        return (await jwtVerify(token, key, this.#checks)).payload;
      } catch (error) {
        if (!(error instanceof errors.JWSSignatureVerificationFailed)) throw error;
      }
    }
    return null;
  }
}

function explain(error: unknown): null {
  if (error instanceof RowcastError) throw error;
  if (error instanceof errors.JWTExpired) throw TOKEN_EXPIRED;
  if (!(error instanceof errors.JWTClaimValidationFailed)) return null;
  if (error.reason === 'missing') throw refusal(`It needs the claim ${quote(error.claim)}.`);
  if (error.claim === 'nbf' && error.reason === 'check_failed') throw refusal('It is not valid yet.');
  throw refusal(`Its claim ${quote(error.claim)} is not what this server expects.`);
}

function refusal(reason: string): RowcastError {
  return new RowcastError('UNAUTHENTICATED', `The token is refused. ${reason}`);
}
