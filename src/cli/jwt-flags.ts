import type { Command } from 'commander';
import type { JwtOptions } from '../server/access/jwt-options.js';
import { flag } from './flag.js';

export interface JwtFlags {
  readonly jwksUrl?: string;
  readonly jwtIssuer?: string;
  readonly jwtAudience?: string;
  readonly jwtRoleClaim?: string;
}

/** The flags that a server and `rowcast token` must agree on. */
export function addClaimFlags(command: Command): Command {
  return command
    .addOption(flag('--jwt-issuer <text>', 'the "iss" of every token'))
    .addOption(flag('--jwt-audience <text>', 'the "aud" of every token'))
    .addOption(flag('--jwt-role-claim <path>', 'the claim that holds the role, if not "role"; dots reach into it'));
}

export function addJwtFlags(command: Command): void {
  addClaimFlags(command.addOption(flag('--jwks-url <url>', "accept tokens signed by this provider's keys")));
}

/** Undefined if nothing asks for signed tokens. */
export function jwtFrom(flags: JwtFlags): JwtOptions | undefined {
  const options = {
    secret: process.env.ROWCAST_JWT_SECRET,
    jwksUrl: flags.jwksUrl,
    issuer: flags.jwtIssuer,
    audience: flags.jwtAudience,
    roleClaim: flags.jwtRoleClaim,
  };
  return Object.values(options).some((value) => value !== undefined) ? options : undefined;
}
