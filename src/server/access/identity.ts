import { checkNumber, checkObject, checkString } from '../../engine/arguments.js';
import type { Engine } from '../../engine/engine.js';
import { badInput } from '../../engine/errors.js';
import { type Columns, checkColumns } from '../../engine/values/json.js';
import { type Rights, RoleRights } from '../../service/rights.js';

/** A caller whose rights come from each table's access rules. */
export interface Identity {
  /** Picks the access rule in each table. */
  readonly role: string;
  /** JSON values, which rules read with `claim()`. They are stored with each of the caller's writes. */
  readonly claims?: Readonly<Record<string, unknown>>;
  /** When the caller's subscriptions end. A number is in milliseconds, as from `Date.now()`. */
  readonly expiresAt?: Date | number;
}

/** Claims travel in every command that their caller logs. */
export const MOST_CLAIM_BYTES = 16_384;
const MOST_CLAIM_DEPTH = 16;

/** An application's own rights may have a `role` too, which means nothing to us. */
export function isIdentity(answer: Rights | Identity): answer is Identity {
  const { role, canRead, canWrite } = answer as Partial<Record<keyof Rights | 'role', unknown>>;
  return role !== undefined && typeof canRead !== 'function' && typeof canWrite !== 'function';
}

export function rightsOf({ role, claims = {}, expiresAt }: Identity, engine: Engine): RoleRights {
  const until = expiresAt === undefined ? undefined : checkNumber(expiresAt?.valueOf(), 'expiresAt');
  return new RoleRights(engine, checkString(role, 'role'), copyOfClaims(claims), until);
}

/** The copy is what a replay of the log will see, whatever becomes of the original. */
function copyOfClaims(claims: unknown): Columns {
  const given = Object.entries(checkObject(claims, 'claims')).filter(([, value]) => value !== undefined);
  const json = JSON.stringify(checkColumns(Object.fromEntries(given), 'claims', MOST_CLAIM_DEPTH));
  if (Buffer.byteLength(json) > MOST_CLAIM_BYTES)
    throw badInput(`The claims have more than ${MOST_CLAIM_BYTES} bytes as JSON. Leave out those that no rule reads.`);
  return JSON.parse(json) as Columns;
}
