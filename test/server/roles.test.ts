import { once } from 'node:events';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { onExpiry } from '../../src/server/access/expiry.js';
import { RoleRights } from '../../src/service/rights.js';
import { CHANGE_FIELDS, ask, connect, replay, run, subscribe } from '../support/graphql-clients.js';
import { MEMBER_RULE, startNotes } from '../support/notes-server.js';
import { ADMIN, PROTECTED, bearer, inSeconds, sign } from '../support/signed-tokens.js';

const WINDOW = `subscription { viewChanged { ${CHANGE_FIELDS} } }`;
const UNAUTHENTICATED = [{ extensions: { code: 'UNAUTHENTICATED' } }];
const DAY = 86_400;
const briefToken = () => sign({ sub: 'ann', exp: Date.now() / 1000 + 1 });

describe.each(['WebSocket', 'SSE'])('over %s', (transport) => {
  async function watch(url, claims) {
    const live = subscribe(connect(transport, url, { token: await sign(claims) }), WINDOW);
    await live.event(0);
    const rows = () => replay(live.events);
    return Object.assign(live, { rows, ids: () => rows().map(({ rowId }) => rowId) });
  }

  test('two users send the very same subscription, and each gets only their own rows', async () => {
    const { url, write } = await startNotes();
    const [ann, bo] = [await watch(url, { sub: 'ann' }), await watch(url, { sub: 'bo' })];
    await write({ rowId: 'a2', columns: { owner: 'ann' } }, { rowId: 'b2', columns: { owner: 'bo' } });
    await expect.poll(() => [ann.ids().join(), bo.ids().join()]).toEqual(['a,a2', 'b,b2']);
    expect(JSON.stringify(ann.events)).not.toMatch(/bo|jam|flag/);
  });

  test('a row is handed over: one sees it go, the other sees it come, and a third hears nothing', async () => {
    const { url, write } = await startNotes();
    const [ann, bo, cy] = await Promise.all(['ann', 'bo', 'cy'].map((sub) => watch(url, { sub })));
    await write({ rowId: 'a', set: { owner: 'bo' } });
    expect(await ann.event(1)).toMatchObject({ count: 0, removed: [0], inserted: [] });
    expect(await bo.event(1)).toMatchObject({ count: 2, inserted: [{ index: 0, row: { rowId: 'a' } }] });
    await write({ rowId: 'c', columns: { owner: 'cy' } });
    expect(await cy.event(1)).toMatchObject({ count: 1, inserted: [{ row: { rowId: 'c' } }] });
  });

  test('a rule is tightened under a live subscription, and then taken away', async () => {
    const { url, setRules } = await startNotes();
    await setRules({ role: 'member', read: 'true' });
    const [ann, bo] = [await watch(url, { sub: 'ann' }), await watch(url, { sub: 'bo' })];
    expect(ann.ids()).toEqual(['a', 'b']);
    await setRules({ ...MEMBER_RULE, hide: [] });
    await expect.poll(() => [ann.ids(), bo.ids()]).toEqual([['a'], ['b']]);
    await setRules(MEMBER_RULE);
    await expect.poll(ann.rows).toEqual([{ rowId: 'a', columns: { owner: 'ann', text: 'tea' } }]);
    await setRules();
    await expect.poll(() => ann.errors).toMatchObject([{ extensions: { code: 'FORBIDDEN' } }]);
  });

  test('a subscription that new rules move from feed to feed takes no more memory for it', async () => {
    const { url, setRules, parts } = await startNotes();
    const { requests, answers } = parts.service;
    const ann = await watch(url, { sub: 'ann' });
    const before = [requests.usedBytes, answers.usedBytes];
    const rules = [{ role: 'member', read: 'true' }, MEMBER_RULE];
    for (let move = 1; move <= 4; move++) {
      await setRules(rules[(move + 1) % 2]);
      expect(await ann.event(move)).toMatchObject({ reset: true });
    }
    await expect.poll(() => [requests.usedBytes, answers.usedBytes]).toEqual(before);
    ann.stop();
    await expect.poll(() => [requests.usedBytes, answers.usedBytes]).toEqual([0, 0]);
  });

  test('users whose rules come out equal share a feed, for as long as they do', async () => {
    const { url, setRules, write, parts } = await startNotes();
    const counts = () => [parts.feeds.feedCount, parts.feeds.subscriberCount];
    await setRules({ role: 'member', read: "text = claim('likes')" });
    const users = [
      await watch(url, { sub: 'ann', likes: 'tea' }),
      await watch(url, { sub: 'bo', likes: 'tea' }),
      await watch(url, { sub: 'bo', likes: 'jam' }),
    ];
    const shown = () => users.map(({ ids }) => ids().join());
    expect([shown(), counts()]).toEqual([
      ['a', 'a', 'b'],
      [2, 3],
    ]);

    await write({ rowId: 'a2', columns: { owner: 'ann' } });
    await setRules(MEMBER_RULE);
    await expect.poll(shown).toEqual(['a,a2', 'b', 'b']);
    expect(JSON.stringify(users[1].events)).not.toContain('a2');
    expect(counts()).toEqual([2, 3]);
    await setRules({ role: 'member', read: 'true' });
    await expect.poll(counts).toEqual([1, 3]);
    users[0].stop();
    await write({ rowId: 'a', delete: true });
    await expect.poll(() => shown().slice(1)).toEqual(['b,a2', 'b,a2']);
    for (const user of users) user.stop();
    await expect.poll(() => [...counts(), parts.service.answers.usedBytes]).toEqual([0, 0, 0]);
  });

  test.for([{}, { plugins: [{}] }])(
    'a subscription ends when its token expires, and no other does (%o)',
    async (options) => {
      const { url, write, parts } = await startNotes({ ...PROTECTED, ...options });
      const lasting = await watch(url, { sub: 'ann', exp: inSeconds(400 * DAY) });
      const brief = subscribe(connect(transport, url, { token: await briefToken() }), WINDOW);
      await brief.event(0);
      await expect.poll(() => brief.errors, { timeout: 5000 }).toMatchObject(UNAUTHENTICATED);
      await expect.poll(() => parts.feeds.subscriberCount).toBe(1);
      await write({ rowId: 'a', set: { text: 'late' } });
      await lasting.event(1);
      expect([brief.events.length, lasting.errors]).toEqual([1, []]);
    },
  );
});

test('addRow on the id of a hidden row does not replace it', async () => {
  const { url } = await startNotes();
  const add = 'mutation { addRow(rowId: "b", columns: { owner: "ann", text: "mine" }) { version } }';
  const { errors } = await ask(url, add, {}, bearer(await sign({ sub: 'ann' })));
  expect(errors).toMatchObject([{ extensions: { code: 'FORBIDDEN' } }]);
  expect(JSON.stringify(errors)).not.toMatch(/\bbo\b|jam/);
  expect(await run(url, '{ row(rowId: "b") { line } }', {}, ADMIN)).toEqual({
    row: { line: 'flag=2 owner=bo text=jam' },
  });
});

describe('when a token expires', () => {
  test('its socket answers what was under way, refuses the rest, and closes with 4403', async () => {
    const held = { release: () => {} };
    const isReleased = new Promise<void>((resolve) => (held.release = resolve));
    const holder = { onParams: ({ params }) => (params.operationName === 'Held' ? isReleased : undefined) };
    const slowAnswer = { onExecute: ({ args }) => ({ onExecuteDone: () => holder.onParams({ params: args }) }) };
    const { url, engine } = await startNotes({ ...PROTECTED, plugins: [slowAnswer] });
    const socket = new WebSocket(url.replace('http', 'ws'), 'graphql-transport-ws');
    onTestFinished(() => socket.terminate());
    const heard: string[] = [];
    socket.on('message', (text: Buffer) => {
      const { id, type, payload } = JSON.parse(text.toString());
      heard.push([id, type, payload?.[0]?.extensions.code].filter(Boolean).join(' '));
    });
    const closed = once(socket, 'close');
    const start = (id, query, operationName?) =>
      socket.send(JSON.stringify({ id, type: 'subscribe', payload: { query, operationName } }));
    await once(socket, 'open');
    socket.send(JSON.stringify({ type: 'connection_init', payload: bearer(await briefToken()) }));
    await once(socket, 'message');
    start('live', WINDOW);
    start('held', 'query Held { getView }', 'Held');
    await expect.poll(() => heard, { timeout: 5000 }).toContain('live error UNAUTHENTICATED');
    start('late', 'mutation { deleteRow(rowId: "a") { version } }');
    await expect.poll(() => heard).toContain('late error UNAUTHENTICATED');
    held.release();
    expect((await closed).join(' ')).toBe('4403 UNAUTHENTICATED');
    expect([heard.slice(-2), engine.version]).toEqual([['held next', 'held complete'], 2]);
  });

  test('graphql-ws connects again with a fresh one', async () => {
    const { url } = await startNotes();
    const tokens = [await briefToken(), await sign({ sub: 'bo' })];
    const client = connect('WebSocket', url, {
      lazy: false,
      retryAttempts: 1,
      retryWait: async () => {},
      connectionParams: () => bearer(tokens.shift()),
    });
    await expect.poll(() => tokens, { timeout: 5000 }).toEqual([]);
    expect((await client.iterate({ query: '{ getView }' }).next()).value.data.getView).toEqual(['owner=bo text=jam']);
  });

  test('a request whose body was held back is refused', async () => {
    const { url } = await startNotes();
    const headers = { ...bearer(await briefToken()), 'content-type': 'application/json' };
    const sent = request(url, { method: 'POST', headers });
    const answered = once(sent, 'response');
    sent.write('{"query":');
    await sleep(1100);
    sent.end('"{ getView }"}');
    expect((await answered)[0].resume().statusCode).toBe(401);
  });

  test('the wait may be longer than a timer holds', () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const listener = vi.fn();
    onExpiry(new RoleRights(undefined as any, 'member', {}, Date.now() + 26 * DAY * 1000), listener);
    vi.advanceTimersByTime(26 * DAY * 1000 - 1);
    expect(listener).not.toHaveBeenCalled();
    vi.advanceTimersByTime(1);
    expect(listener).toHaveBeenCalledOnce();
  });
});
