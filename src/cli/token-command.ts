import { type Command, InvalidArgumentError } from 'commander';
import { DEFAULT_ROLE_CLAIM, checkJwtOptions } from '../server/access/jwt-options.js';
import { type JwtFlags, addClaimFlags, jwtFrom } from './jwt-flags.js';

type Claim = readonly [name: string, value: unknown];

interface TokenFlags extends JwtFlags {
  readonly role: string;
  readonly sub?: string;
  readonly claim?: readonly Claim[];
  readonly expiresIn: number;
}

const SECONDS_BY_UNIT: Readonly<Record<string, number>> = { '': 1, s: 1, m: 60, h: 3600, d: 86_400 };

export function addTokenCommand(program: Command): void {
  const command = program
    .command('token')
    .description('sign a token with ROWCAST_JWT_SECRET, to try out access rules')
    .requiredOption('--role <name>', 'picks the access rule in each table')
    .option('--sub <id>', "the user, as claim('sub') gives it")
    .option('--claim <name=value>', 'another claim, as JSON or else as text; may be repeated', addClaim);
  const lifetime = command.createOption('--expires-in <time>', 'such as 90s, 15m, 12h or 30d');
  addClaimFlags(command.addOption(lifetime.argParser(seconds).default(3600, '1h'))).action(printToken);
}

async function printToken(flags: TokenFlags): Promise<void> {
  const options = jwtFrom(flags);
  if (options?.secret === undefined) throw new Error('Set ROWCAST_JWT_SECRET to the secret that the server has.');
  checkJwtOptions(options);
  const now = Math.floor(Date.now() / 1000);
  const own = {
    // A server takes a path with dots for one name too.
    [options.roleClaim ?? DEFAULT_ROLE_CLAIM]: flags.role,
    sub: flags.sub,
    iss: options.issuer,
    aud: options.audience,
    iat: now,
    exp: now + flags.expiresIn,
  };
  const claims = [...(flags.claim ?? []), ...Object.entries(own).filter(([, value]) => value !== undefined)];
  const { SignJWT } = await import('jose');
  const token = new SignJWT(Object.fromEntries(claims)).setProtectedHeader({ alg: 'HS256', typ: 'JWT' });
  process.stdout.write(`${await token.sign(Buffer.from(options.secret))}\n`);
}

function addClaim(text: string, earlier: readonly Claim[] = []): Claim[] {
  const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Give a name and a value, such as team=red.');
  try {
    return [...earlier, [name, JSON.parse(value)]];
  } catch {
    return [...earlier, [name, value]];
  }
}

function seconds(text: string): number {
  const [, digits, unit = ''] = /^([1-9]\d{0,8})([smhd]?)$/.exec(text) ?? [];
  if (!digits) throw new InvalidArgumentError('Give a time such as 90s, 15m, 12h or 30d.');
  return Number(digits) * SECONDS_BY_UNIT[unit]!;
}
