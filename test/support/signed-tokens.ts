import { SignJWT } from 'jose';

export const SECRET = 'a secret of thirty-two bytes ...';
export const bearer = (token) => ({ authorization: `Bearer ${token}` });
export const ADMIN = bearer('admin');
/** For a server that takes signed tokens, and `ADMIN`. */
export const PROTECTED = { token: 'admin', jwt: { secret: SECRET } };
export const DEFINE = 'mutation ($tables: [TableDefinition!]!) { define(tables: $tables) { version } }';
export const TRANSACT = 'mutation ($writes: [Write!]!) { transact(writes: $writes) { version } }';

export const inSeconds = (seconds) => Math.floor(Date.now() / 1000) + seconds;

/** A member's token that lasts an hour, unless `claims` say otherwise. */
export function sign(claims, key: any = Buffer.from(SECRET), header: any = { alg: 'HS256' }) {
  return new SignJWT({ role: 'member', exp: inSeconds(3600), ...claims }).setProtectedHeader(header).sign(key);
}
