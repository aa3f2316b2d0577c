import { createHash } from 'node:crypto';

/** Short, since a withdrawn key's tokens pass for this much longer. */
const KEPT_MS = 10_000;
const MOST_CHARACTERS = 2 ** 21;

/** Checking a signature costs more than a small request, and a client sends the same token with each. */
export class RecentTokens<Claims> {
  readonly #claimsByDigest = new Map<string, Claims>();
  #characters = 0;
  #emptiedAt = 0;

  /** Only what `verify` accepts is remembered. */
  async claimsOf(token: string, verify: () => Promise<Claims | null>): Promise<Claims | null> {
    if (this.#characters > MOST_CHARACTERS || Math.abs(Date.now() - this.#emptiedAt) > KEPT_MS) {
      this.#claimsByDigest.clear();
      this.#characters = 0;
      this.#emptiedAt = Date.now();
    }
    // The time of a lookup then tells nothing of other clients' tokens.
    const digest = createHash('sha256').update(token).digest('base64');
    const known = this.#claimsByDigest.get(digest);
    if (known) return known;
    const claims = await verify();
    if (claims) {
      this.#claimsByDigest.set(digest, claims);
      this.#characters += token.length;
    }
    return claims;
  }
}
