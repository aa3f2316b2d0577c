// A real server with a 512 MB heap. Whatever is sent, it answers, or refuses in a few words, and lives on.
// SEEDS=1000 makes the search longer, and its requests larger.
import { expect, test } from 'vitest';
import { generateRequest, randomFrom } from '../graphql/generate-request.js';
import { serveCommand } from '../support/command.js';
import { addRows, run } from '../support/graphql-clients.js';
import { openRequest, openSocket } from '../support/raw-http.js';

const MB = 2 ** 20;
const ADD_ROWS = 'mutation ($rows: [RowInput!]!) { addRows(table: "new", rows: $rows) { version } }';
const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const aliases = (count, field) => times(count, (at) => `a${at}: ${field}`).join(' ');
const withRows = (rows) => `{"query":${JSON.stringify(ADD_ROWS)},"variables":{"rows":${rows}}}`;

async function serveSmall() {
  const server = await serveCommand([], { env: { NODE_OPTIONS: '--max-old-space-size=512' } });
  const expectIdle = async () => {
    const figures = async () =>
      (await (await fetch(`${server.origin}/metrics`)).text()).match(/^rowcast_(request|answer)_bytes .*/gm);
    await expect.poll(figures).toEqual(['rowcast_request_bytes 0', 'rowcast_answer_bytes 0']);
    expect(server.output.stderr).not.toContain('Unexpected error');
  };
  return { ...server, expectIdle };
}

/** Each sends a request's JSON, and resolves to the start of its first result. */
const senders = {
  async HTTP(url, body) {
    const accept = 'application/json, text/event-stream';
    const response = await openRequest(url, { body, headers: { 'content-type': 'application/json', accept } });
    let text = '';
    for await (const chunk of response) if ((text += chunk).length > 50_000 || text.includes('}\n\n')) break;
    return text;
  },
  async WebSocket(url, payload) {
    const { socket, outcome, closed } = openSocket(url, { maxPayload: 0 });
    await outcome;
    socket.removeAllListeners('message').send(`{"id":"1","type":"subscribe","payload":${payload}}`);
    const message = new Promise((resolve) =>
      socket.once('message', (bytes: Buffer) => resolve(bytes.toString('utf8', 0, 50_000))),
    );
    const text = await Promise.race([message, closed]);
    socket.terminate();
    return text as string;
  },
};

/** "data", or the codes of the errors, which must be short. */
function outcomeOf(text) {
  if (/^10(09|13) LIMIT_EXCEEDED/.test(text)) return 'LIMIT_EXCEEDED';
  if (!/(^|data: |"payload":)\{"errors"|"type":"error"/.test(text.slice(0, 60)))
    return text.includes('"data":{') ? 'data' : text.slice(0, 200);
  const [errors] = text.split(/"data":[{n]/);
  expect(errors.length).toBeLessThan(30_000);
  return [...new Set([...errors.matchAll(/"code":"(\w+)"/g)].map(([, code]) => code))].join();
}

test('the requests that cost most for their size are answered or refused', async () => {
  const { url, expectIdle } = await serveSmall();
  const text = '.'.repeat(MB);
  // A table keeps one copy of equal texts, so these 600 MB of rows fit.
  for (let from = 0; from < 600; from += 30) {
    const set = times(30, (at) => `a${at}: addRow(rowId: ${from + at}, columns: $columns) { version }`).join(' ');
    await run(url, `mutation ($columns: JSONObject!) { ${set} }`, { columns: { text } });
  }
  await addRows(url, [{ rowId: 1, columns: { cell: '.'.repeat(10 * MB) } }], 'one');
  const smallRows = (count) => withRows(`[${times(count, (at) => `{"rowId":"${at}","columns":{"v":1}}`).join()}]`);
  const keyed = withRows(`{${times(700_000, (at) => `"${at}":{"v":"12345"}`).join()}}`);
  const asking = (query) => JSON.stringify({ query });

  for (const [title, body, expected] of [
    ['rows keyed by id', keyed, /BAD_USER_INPUT|LIMIT_EXCEEDED/],
    ['600 rows of 1 MB', asking('{ view { rows(limit: 600) { columns } } }'), /LIMIT_EXCEEDED/],
    ['their ids', asking('{ view { rows(limit: 600) { rowId } } }'), /data/],
    ['their lines, live', asking('subscription { view { rows(limit: 600) { line } } }'), /LIMIT_EXCEEDED/],
    [
      '60 aliases of 10 MB',
      asking(`{ row(table: "one", rowId: 1) { ${aliases(60, 'value(column: "cell")')} } }`),
      /LIMIT_EXCEEDED/,
    ],
    ['1.6 million small rows', smallRows(1_600_000), /LIMIT_EXCEEDED/],
    ['20 million empty objects', withRows(`[${'{},'.repeat(20e6)}{}]`), /LIMIT_EXCEEDED/],
    ['15 million comments', asking(`${'#\n'.repeat(15e6)}{ getView }`), /LIMIT_EXCEEDED/],
  ] as const) {
    for (const send of Object.values(senders)) expect(outcomeOf(await send(url, body)), title).toMatch(expected);
  }
  const long = withRows(`[{"rowId":1,"columns":{"text":"${'.'.repeat(55e6)}"}}]`);
  for (const send of Object.values(senders)) {
    const outcomes = await Promise.all(times(3, async () => outcomeOf(await send(url, long))));
    expect(outcomes.join()).toMatch(/^((data|LIMIT_EXCEEDED),?){3}$/);
  }
  await expectIdle();
});

/** JSON texts that are large in different ways. */
const LARGE_VALUES = [
  (size) => `"${'x'.repeat(size)}"`,
  (size) => `"é${'\\u0001'.repeat(size / 6)}"`,
  (size) => `[${'0,'.repeat(size / 2)}0]`,
  (size) => `[${'{},'.repeat(size / 3)}{}]`,
  (size) => `[${times(size / 10, (at) => `"${at}"`).join()}]`,
  (size) => `{${times(size / 12, (at) => `"k${at}":1`).join()}}`,
  (size) => `[${times(size / 14, (at) => `{"k${at}":1}`).join()}]`,
  (size) => '['.repeat(size / 2) + ']'.repeat(size / 2),
  (size) => `"${'a '.repeat(size / 2)}"`,
];

/** Puts a large value in the place of one part of the variables, or repeats that part many times. */
function inflate({ query, variables }, { pick, chance }, size) {
  const places: any[] = [];
  const visit = (holder) => {
    for (const key of Object.keys(holder)) {
      places.push([holder, key]);
      if (typeof holder[key] === 'object' && holder[key] !== null) visit(holder[key]);
    }
  };
  visit(variables);
  if (places.length === 0 || size === 0) return JSON.stringify({ query, variables });
  const [holder, key] = pick(places);
  const old = JSON.stringify(holder[key]);
  const large =
    Array.isArray(holder) && chance(0.7)
      ? times(size / (old.length + 1) + 1, () => old).join()
      : pick(LARGE_VALUES)(size);
  holder[key] = 'LARGE';
  return JSON.stringify({ query, variables }).replace('"LARGE"', () => large);
}

test('generated requests, valid and nearly valid, of every size, are answered or refused', async () => {
  const { url, expectIdle } = await serveSmall();
  await addRows(
    url,
    times(20_000, (rowId) => ({ rowId, columns: { n: rowId, text: `${rowId % 50}` } })),
  );
  await addRows(
    url,
    times(8, (rowId) => ({ rowId, columns: { n: rowId, text: `${rowId}`.padEnd(MB, '\u0001') } })),
    'long',
  );
  await addRows(
    url,
    times(8, (rowId) => ({ rowId, columns: { text: times(30_000, () => ({})) } })),
    'nested',
  );
  const [firstSeed, seeds] = [Number(process.env.FIRST_SEED ?? 0), Number(process.env.SEEDS ?? 60)];
  const seen = new Set();

  const sendOne = async (seed) => {
    const random = randomFrom(seed);
    const { pick, chance } = random;
    const kind = pick(['query', 'query', 'mutation', 'subscription']);
    let aliasesLeft = 3;
    const request = generateRequest(random, kind, {
      tables: kind === 'mutation' ? ['new', 'newer'] : ['default', 'long', 'nested', 'new'],
      repeats: () => (chance(0.15) && aliasesLeft-- > 0 ? pick([5, 30, 200]) : 1),
    });
    const body = inflate(request, random, pick([0, 0, 1e4, 1e5, 1e6, 1e6, seeds > 100 ? 1e7 : 3e6]));
    const outcome = outcomeOf(await pick(Object.values(senders))(url, body));
    expect(outcome, `seed ${seed}`).toMatch(/^((data|BAD_USER_INPUT|LIMIT_EXCEEDED|NOT_FOUND|CONFLICT),?)+$/);
    seen.add(outcome);
  };
  for (let seed = firstSeed; seed < firstSeed + seeds; seed += 3)
    await Promise.all(times(3, (at) => sendOne(seed + at)));
  expect([...seen]).toEqual(expect.arrayContaining(['data', 'BAD_USER_INPUT', 'LIMIT_EXCEEDED']));
  await expectIdle();
});

test('a window whose rows would fill the heap is refused while it is read', async () => {
  const { url, expectIdle } = await serveSmall();
  await addRows(
    url,
    times(400, (rowId) => ({ rowId, columns: {} })),
  );
  await run(url, 'mutation ($set: JSONObject) { updateRows(where: {}, set: $set) { count } }', {
    set: { list: times(30_000, () => ({})) },
  });
  const body = JSON.stringify({ query: 'subscription { viewChanged(limit: 400) { count } }' });
  expect(outcomeOf(await senders.WebSocket(url, body))).toBe('LIMIT_EXCEEDED');
  await expectIdle();
});
