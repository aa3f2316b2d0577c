import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeJwt } from 'jose';
import { expect, test } from 'vitest';
import { runCommand, serveCommand, temporaryDirectory } from '../support/command.js';
import { post, run } from '../support/graphql-clients.js';
import { SECRET, bearer, sign } from '../support/signed-tokens.js';

const env = { ROWCAST_JWT_SECRET: SECRET };

test('a server accepts what `rowcast token` signs, and replays its claims after a restart', async () => {
  const directory = temporaryDirectory();
  const rule = "team in (claim('teams'))";
  const columns = [{ name: 'by', default: "claim('sub')" }];
  const tables = [{ table: 'default', columns, access: [{ role: 'member', read: rule, write: rule }] }];
  writeFileSync(join(directory, 'tables.json'), JSON.stringify(tables));
  const shared = ['--jwt-issuer', 'us', '--jwt-audience', 'notes', '--jwt-role-claim', 'app.role'];
  const own = [
    '--role',
    'member',
    '--sub',
    'ann',
    '--claim',
    'teams=["red"]',
    '--claim',
    'note=a=b',
    '--expires-in',
    '2h',
  ];
  const token = (await runCommand(['token', ...shared, ...own], { env })).stdout.trim();
  const { iat, ...claims } = decodeJwt(token);
  expect(claims).toEqual({
    'app.role': 'member',
    sub: 'ann',
    teams: ['red'],
    note: 'a=b',
    iss: 'us',
    aud: 'notes',
    exp: iat! + 7200,
  });

  const serve = () => serveCommand([...shared, '--define', 'tables.json', '--data', 'data'], { env, cwd: directory });
  const first = await serve();
  await run(first.url, 'mutation { insertRows(rows: [{ team: "red" }]) { version } }', {}, bearer(token));
  expect((await post(first.url, '{ getView }')).status).toBe(401);
  expect((await post(first.url, '{ getView }', {}, bearer(await sign({ app: { role: 'member' } })))).status).toBe(401);
  first.child.kill('SIGKILL');
  await first.exited;
  expect(await run((await serve()).url, '{ getView }', {}, bearer(token))).toEqual({ getView: ['by=ann team=red'] });
});

test.for<[string[], object, string]>([
  [['token', '--role', 'member'], {}, 'Set ROWCAST_JWT_SECRET'],
  [['token', '--role', 'member', '--expires-in', 'soon'], env, 'Give a time'],
  [['serve', '--port', '0'], { ROWCAST_JWT_SECRET: 'too-short' }, 'at least 32 bytes'],
  [['serve', '--port', '0', '--jwt-issuer', 'us'], {}, 'need a key'],
])('%j with %j is refused', async ([args, variables, message]) => {
  const { code, stdout, stderr } = await runCommand(args, { env: variables });
  expect({ code, stdout, stderr }).toEqual({ code: 1, stdout: '', stderr: expect.stringContaining(message) });
  expect(stderr).not.toContain('too-short');
});
