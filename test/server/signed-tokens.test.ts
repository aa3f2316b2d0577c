import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { connect as connectTcp } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { UnsecuredJWT, exportJWK, exportSPKI, generateKeyPair } from 'jose';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { checkExposure } from '../../src/server/create-server.js';
import { createServer } from '../../src/server/index.js';
import { FULL_RIGHTS } from '../../src/service/rights.js';
import { ask, connect, post, run, subscribe } from '../support/graphql-clients.js';
import { startNotes } from '../support/notes-server.js';
import { openSocket, send } from '../support/raw-http.js';
import { ADMIN, PROTECTED, SECRET, bearer, inSeconds, sign } from '../support/signed-tokens.js';

const ANNS_NOTES = ['owner=ann text=tea'];
const withJwt = (jwt) => startNotes({ ...PROTECTED, jwt: { secret: SECRET, ...jwt } });

/** The caller's rows, or the status and message of the refusal. */
async function notesFor({ url }, token) {
  const response = await post(url, '{ getView }', {}, bearer(await token));
  const { data, errors }: any = await response.json();
  return data?.getView ?? `${response.status} ${errors[0].message}`;
}

describe('a signed token', () => {
  test('gives its own rows on every transport, beside the static tokens', async () => {
    const server = await startNotes({ ...PROTECTED, readToken: 'reader' });
    const { url, origin } = server;
    const token = await sign({ sub: 'ann' });
    const headers = bearer(token);
    expect(await notesFor(server, token)).toEqual(ANNS_NOTES);
    expect(await notesFor(server, 'reader')).toEqual(['flag=1 owner=ann text=tea', 'flag=2 owner=bo text=jam']);
    for (const transport of ['SSE', 'WebSocket']) {
      const live = subscribe(connect(transport, url, { token }), 'subscription { view { rows { line } } }');
      expect(await live.event(0)).toEqual({ rows: [{ line: ANNS_NOTES[0] }] });
    }

    const upload = (body, query = '') =>
      fetch(`${origin}/tables/default/import${query}`, { method: 'POST', headers, body });
    expect((await upload('owner,text\nbo,forged\n')).status).toBe(403);
    expect((await upload('text,flag\nforged,1\n')).status).toBe(403);
    expect((await upload('text,n\nbun,1\n', '?replace')).status).toBe(200);
    const exported = await fetch(`${origin}/tables/default/export?format=json`, { headers });
    expect(await exported.json()).toEqual([{ owner: 'ann', text: 'bun', n: 1 }]);
    expect(await notesFor(server, sign({ sub: 'bo' }))).toEqual(['owner=bo text=jam']);
    expect(JSON.stringify(server.logs)).not.toContain(token.split('.')[2]);
  });

  test('opens no route that would tell of other rows', async () => {
    const { origin, write } = await startNotes();
    await write({ table: 'other', rowId: 'x', columns: {} });
    const headers = bearer(await sign({ sub: 'ann' }));
    const statusOf = async (path, body?) => (await send(origin + path, { headers, body })).status;
    for (const path of [
      '/metrics',
      '/dump',
      '/dump?table=default',
      '/tables/other/export',
      '/tables/other/report',
      '/tables/none/export',
    ])
      expect(await statusOf(path), path).toBe(403);
    for (const path of ['/restore', '/tables/other/import', '/tables/none/import'])
      expect(await statusOf(path, 'a\n1\n'), path).toBe(403);
  });

  const WRONG = /^401 The token is missing or wrong/;
  test.for<[string, () => any, RegExp]>([
    ['another secret', () => sign({}, Buffer.from(SECRET.toUpperCase())), WRONG],
    ['no signature', () => new UnsecuredJWT({ role: 'member', exp: inSeconds(60) }).encode(), WRONG],
    [
      'a key of another kind',
      async () => sign({}, (await generateKeyPair('ES256')).privateKey, { alg: 'ES256' }),
      WRONG,
    ],
    ['no token in it', () => 'a.b.c', WRONG],
    ['no exp', () => sign({ exp: undefined }), /^401 .* needs the claim "exp"/],
    ['an exp that is text', () => sign({ exp: '9999999999' }), /^401 .* claim "exp"/],
    ['an exp just past', () => sign({ exp: inSeconds(-1) }), /^401 The token has expired/],
    ['an exp long past', () => sign({ exp: 1 }), /^401 The token has expired/],
    ['an nbf to come', () => sign({ nbf: inSeconds(600) }), /^401 .* not valid yet/],
    ['no role', () => sign({ role: 7 }), /^401 .* no role in the claim "role"/],
    ['deep claims', () => sign({ a: JSON.parse('['.repeat(99) + ']'.repeat(99)) }), /^401 .* nested/],
    ['a role with no rule', () => sign({ role: '__proto__' }), /^200 You may not read/],
  ])('with %s is refused', async ([, token, refusal]) => {
    expect(await notesFor(await startNotes(), token())).toMatch(refusal);
  });

  test('has claims of 16 KB at most, even where no header limits them', async () => {
    const { url } = await startNotes();
    const outcomeWith = async (length) => {
      const client = connect('WebSocket', url, { token: await sign({ pad: 'x'.repeat(length) }) });
      return client
        .iterate({ query: '{ getView }' })
        .next()
        .then(
          ({ value }) => value.data,
          ({ code }) => code,
        );
    };
    expect(await Promise.all([16_000, 17_000, 100_000].map(outcomeWith))).toEqual([{ getView: [] }, 4403, 4403]);
  });

  test('must match the issuer and the audience, and may come from a clock that is a little ahead', async () => {
    const server = await withJwt({ issuer: 'us', audience: 'notes' });
    const good = { sub: 'ann', iss: 'us', aud: ['mail', 'notes'], nbf: inSeconds(5) };
    expect(await notesFor(server, sign(good))).toEqual(ANNS_NOTES);
    for (const bad of [{ iss: 'them' }, { iss: undefined }, { aud: 'mail' }, { aud: undefined }])
      expect(await notesFor(server, sign({ ...good, ...bad }))).toMatch(new RegExp(`^401 .*"${Object.keys(bad)[0]}"`));
  });

  test.for<[string, object]>([
    ['app_metadata.role', { app_metadata: { role: 'member' } }],
    ['https://example.com/role', { 'https://example.com/role': 'member' }],
    ['https://example.com/a.b.role', { 'https://example': {}, 'https://example.com/a': { 'b.role': 'member' } }],
    ['realm_access.roles', { realm_access: { roles: ['offline_access', 'member'] } }],
  ])('may have its role at %s', async ([roleClaim, claims]) => {
    const server = await withJwt({ roleClaim });
    expect(await notesFor(server, sign({ sub: 'ann', role: 'other', ...claims }))).toEqual(ANNS_NOTES);
    expect(await notesFor(server, sign({ sub: 'ann' }))).toMatch(/^401 .* no role/);
  });

  test.for<[object, string]>([
    [{ jwt: { secret: SECRET.slice(1) } }, 'at least 32 bytes'],
    [{ jwt: { issuer: 'us' } }, 'need a key'],
    [{ jwt: { secret: SECRET, audience: '' } }, 'is empty'],
    [{ jwt: { secret: SECRET, audiance: 'x' } }, 'has no field'],
    [{ jwt: { jwksUrl: 'keys.json' } }, 'must begin with'],
    [{ jwt: { secret: SECRET }, authorize: () => null }, 'cannot go with'],
  ])('cannot be asked for with %o', async ([options, message]) => {
    await expect(createServer(options)).rejects.toThrow(message);
  });

  test('is protection enough to listen beyond loopback', () => {
    expect(() => checkExposure({ host: '0.0.0.0' }, {})).toThrow('anyone who can reach');
    expect(() => checkExposure({ host: '0.0.0.0' }, { jwt: { secret: SECRET } })).not.toThrow();
  });
});

describe("a provider's keys", () => {
  async function makeKey(kid, alg = 'ES256') {
    const { publicKey, privateKey } = await generateKeyPair(alg);
    const jwk = { ...(await exportJWK(publicKey)), kid };
    return { jwk, publicKey, token: () => sign({ sub: 'ann' }, privateKey, { alg, kid }) };
  }

  async function startProvider(...keys) {
    const provider = { keys, fetches: 0, fault: undefined as any };
    const listener = createHttpServer((_request, response) => {
      provider.fetches++;
      if (provider.fault) provider.fault(response);
      else response.end(JSON.stringify({ keys: provider.keys.map(({ jwk }) => jwk) }));
    });
    await once(listener.listen(0, '127.0.0.1'), 'listening');
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => {
      vi.useRealTimers();
      listener.close().closeAllConnections();
    });
    const jwksUrl = `http://127.0.0.1:${(listener.address() as any).port}/keys`;
    return { provider, server: await startNotes({ token: 'admin', jwt: { jwksUrl } }) };
  }
  const passSeconds = (seconds) => vi.setSystemTime(Date.now() + seconds * 1000);

  test('are followed as they rotate, with few fetches', async () => {
    const [old, next, stranger] = await Promise.all([makeKey('1', 'RS256'), makeKey('2', 'EdDSA'), makeKey('3')]);
    const { provider, server } = await startProvider(old);
    const oldToken = await old.token();
    expect(await notesFor(server, oldToken)).toEqual(ANNS_NOTES);
    provider.keys = [old, next];
    passSeconds(6);
    expect(await notesFor(server, next.token())).toEqual(ANNS_NOTES);
    for (let tries = 0; tries < 5; tries++) expect(await notesFor(server, stranger.token())).toMatch(/^401/);
    expect(provider.fetches).toBe(2);

    provider.keys = [next];
    passSeconds(601);
    expect(await notesFor(server, oldToken)).toMatch(/^401/);
    expect(await notesFor(server, next.token())).toEqual(ANNS_NOTES);
  });

  test('pass a token that was good a moment ago only until it expires', async () => {
    const { publicKey, privateKey } = await generateKeyPair('ES256');
    const { server } = await startProvider({ jwk: await exportJWK(publicKey) });
    const token = await sign({ sub: 'ann', exp: inSeconds(2) }, privateKey, { alg: 'ES256' });
    expect(await notesFor(server, token)).toEqual(ANNS_NOTES);
    passSeconds(2);
    expect(await notesFor(server, token)).toMatch(/^401 The token has expired/);
  });

  test('need no names, and never serve as a shared secret', async () => {
    const keys = await Promise.all([makeKey(undefined), makeKey(undefined)]);
    const { server } = await startProvider(...keys);
    expect(await notesFor(server, keys[1].token())).toEqual(ANNS_NOTES);
    const publicText = Buffer.from(await exportSPKI(keys[0].publicKey));
    expect(await notesFor(server, sign({ sub: 'ann' }, publicText))).toMatch(/^401/);
  });

  test.for<[string, (response) => void]>([
    ['hangs up', (response) => response.destroy()],
    ['fails', (response) => response.writeHead(500).end()],
    ['sends no keys', (response) => response.end('{}')],
  ])('are UNAVAILABLE while the provider %s, but known ones serve on', async ([, fault]) => {
    const [known, next] = await Promise.all([makeKey('1'), makeKey('2')]);
    const { provider, server } = await startProvider(known);
    await notesFor(server, known.token());
    Object.assign(provider, { fault, keys: [known, next] });
    passSeconds(6);
    const headers = bearer(await next.token());
    expect(await send(`${server.url}?query={getView}`, { headers })).toMatchObject({
      status: 503,
      code: 'UNAVAILABLE',
    });
    expect(await openSocket(server.url, { headers }).outcome).toBe('1013 UNAVAILABLE');
    expect(await notesFor(server, known.token())).toEqual(ANNS_NOTES);
    expect([provider.fetches, server.logs.filter(({ level }) => level === 'warn').length]).toEqual([2, 1]);

    provider.fault = undefined;
    passSeconds(6);
    expect(await notesFor(server, next.token())).toEqual(ANNS_NOTES);
  });
});

describe('authorize', () => {
  const answering = (answer) =>
    startNotes({
      authorize: ({ authorization }) => (authorization === ADMIN.authorization ? FULL_RIGHTS : answer(authorization)),
    });

  test('may give a role and claims', async () => {
    const server = await answering(() => ({ role: 'member', claims: { sub: 'ann', team: undefined } }));
    expect(await notesFor(server, 'any')).toEqual(ANNS_NOTES);
  });

  test('may give rights that happen to have a role', async () => {
    const server = await answering(() => ({
      role: 'member',
      expiresAt: 1,
      canRead: () => true,
      canWrite: () => false,
    }));
    expect(await notesFor(server, 'any')).toHaveLength(2);
    expect((await send(`${server.origin}/metrics`)).status).toBe(200);
  });

  test('is refused a role that has expired', async () => {
    const server = await answering(() => ({ role: 'member', expiresAt: new Date(Date.now() - 1) }));
    expect(await notesFor(server, 'any')).toMatch(/^401 The token has expired/);
  });

  test.for([
    { role: 7 },
    { role: 'member', claims: { at: new Date() } },
    { role: 'member', claims: { pad: 'x'.repeat(17_000) } },
    { role: 'member', expiresAt: new Date(NaN) },
    { role: 'member', expiresAt: '2040-01-01' },
  ])('has its mistake %# logged, and lets nobody in', async (answer) => {
    const server = await answering(() => answer);
    expect((await ask(server.url, '{ getView }')).errors[0].extensions.code).toBe('INTERNAL_SERVER_ERROR');
    expect(server.logs.find(({ level }) => level === 'error').err.message).toContain('authorize');
  });

  test('may be slow, and writes on one connection still keep their order', async () => {
    const { url } = await answering(async (authorization) => {
      if (authorization === 'slow') await sleep(100);
      return { role: 'member', claims: { sub: 'ann' } };
    });
    const requestOf = (text) => {
      const body = JSON.stringify({
        query: `mutation { updateRow(rowId: "a", set: { text: "${text}" }) { version } }`,
      });
      return `POST /graphql HTTP/1.1\r\nHost: localhost\r\nAuthorization: ${text}\r\nContent-Type: application/json\r\nContent-Length: ${body.length}\r\n\r\n${body}`;
    };
    const socket = connectTcp(Number(new URL(url).port), '127.0.0.1');
    onTestFinished(() => void socket.destroy());
    socket.write(requestOf('slow') + requestOf('quick'));
    const latest = () => run(url, '{ view { version } getView }');
    await expect.poll(latest).toEqual({ view: { version: 4 }, getView: ['owner=ann text=quick'] });
  });
});
