import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { defaultLimits } from '../src/service/limits.js';
import { ROOT } from './support/command.js';
import { addRows, connect, post, run } from './support/graphql-clients.js';
import { startServer } from './support/start-server.js';

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const blocksOf = (page) =>
  [...read(page).matchAll(/^```(\w+)\n([^]*?)^```/gm)].map(([, language, code]) => ({ language, code }));
const scriptsOf = (page) =>
  blocksOf(page)
    .filter(({ language }) => language === 'js')
    .map(({ code }) => code);
const asModule = (code) => ['--input-type=module', '--eval', code];

test.for(['README.md', 'docs/views.md', 'docs/definitions.md', 'docs/links.md', 'docs/reports.md'])(
  'the GraphQL in %s runs, and gives the answers shown',
  async (page) => {
    const client = connect('WebSocket', (await startServer()).url);
    const blocks = blocksOf(page);
    for (const [at, { language, code }] of blocks.entries()) {
      if (language !== 'graphql') continue;
      const results = client.iterate({ query: code });
      const { value } = await results.next();
      await results.return();
      expect(value, code).toEqual({
        data: blocks[at + 1]?.language === 'json' ? JSON.parse(blocks[at + 1].code) : expect.anything(),
      });
    }
  },
);

test.for([...scriptsOf('README.md'), ...scriptsOf('docs/library.md'), ...scriptsOf('docs/reports.md')])(
  'library example %# prints what its comments say',
  (code) => {
    const printed = execFileSync(process.execPath, asModule(code), {
      cwd: ROOT,
      encoding: 'utf8',
      env: { ...process.env, FORCE_COLOR: '0' },
    });
    expect(printed.trim().split('\n')).toEqual([...code.matchAll(/; \/\/ (.*)$/gm)].map(([, comment]) => comment));
  },
);

test('the example of a mounted server serves its table to its viewer alone', async () => {
  const child = spawn(process.execPath, asModule(scriptsOf('docs/server.md')[0]), {
    cwd: ROOT,
    env: { ...process.env, PORT: '0', FORCE_COLOR: '0' },
  });
  onTestFinished(() => void child.kill());
  const url = `http://127.0.0.1:${Number((await once(child.stdout, 'data'))[0])}/rowcast/graphql`;
  expect(await run(url, '{ getView(table: "prices") }', {}, { authorization: 'Bearer viewer' })).toEqual({
    getView: ['price=3'],
  });
  expect((await post(url, '{ getView }')).status).toBe(401);
});

test('the documented limits are the real ones', () => {
  const documented = [...read('docs/server.md').matchAll(/^\| `--(max-[a-z-]+)` +\| ([\d,]*)( MB)?/gm)].map(
    ([, flag, digits, unit]) => [
      flag.replaceAll(/-(.)/g, (_, letter) => letter.toUpperCase()),
      digits ? Number(digits.replaceAll(',', '')) * (unit ? 2 ** 20 : 1) : expect.any(Number),
    ],
  );
  expect(defaultLimits()).toEqual(Object.fromEntries(documented));
});

test('every link between pages leads to a file', () => {
  const pages = [
    'README.md',
    ...readdirSync(join(ROOT, 'docs'))
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ];
  const targets = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, target]) => join(dirname(page), target)),
  );
  expect(targets.length).toBeGreaterThan(10);
  expect(targets.filter((target) => !existsSync(join(ROOT, target)))).toEqual([]);
});

test("the README's examples leave a user's table as it is", async () => {
  const { url } = await startServer();
  await addRows(
    url,
    [1, 2, 3].map((rowId) => ({ rowId, columns: { code: `c${rowId}` } })),
    'airports',
  );
  const client = connect('WebSocket', url);
  const counts: number[] = [];
  for (const { code } of blocksOf('README.md').filter(({ language }) => language === 'graphql')) {
    const results = client.iterate({ query: code });
    const { value } = await results.next();
    await results.return();
    if (code.includes('"airports"')) counts.push(value.data.view.count);
  }
  expect(counts).toEqual([3, 3]);
  expect(await run(url, '{ getView(table: "airports") }')).toEqual({ getView: ['code=c1', 'code=c2', 'code=c3'] });
});
