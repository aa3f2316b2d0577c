import { RowcastError } from '../../engine/errors.js';
import { type Rights, RoleRights } from '../../service/rights.js';

/** A timer holds 24 days at most, and follows neither a clock that is set nor a machine that sleeps. */
const LONGEST_WAIT_MS = 60_000;

export const TOKEN_EXPIRED: RowcastError = new RowcastError(
  'UNAUTHENTICATED',
  'The token has expired. Get a fresh one, and send the request again.',
);

function msLeft(rights: Rights): number {
  return rights instanceof RoleRights && rights.expiresAt !== undefined ? rights.expiresAt - Date.now() : Infinity;
}

export function requireUnexpired(rights: Rights): void {
  if (msLeft(rights) <= 0) throw TOKEN_EXPIRED;
}

/** Calls `listener` once the rights have expired, and never before this returns. The result cancels that. */
export function onExpiry(rights: Rights, listener: () => void): (() => void) | undefined {
  if (msLeft(rights) === Infinity) return undefined;
  let timer: NodeJS.Timeout;
  const wait = (): void => {
    timer = setTimeout(check, Math.max(1, Math.min(msLeft(rights), LONGEST_WAIT_MS))).unref();
  };
  const check = (): void => (msLeft(rights) > 0 ? wait() : listener());
  wait();
  return () => clearTimeout(timer);
}
