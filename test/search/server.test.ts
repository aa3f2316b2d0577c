import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { addRows, connect, run } from '../support/graphql-clients.js';
import { startServer } from '../support/start-server.js';

test('the examples of docs/search.md give the answers shown', async () => {
  const { url } = await startServer();
  const page = readFileSync(new URL('../../docs/search.md', import.meta.url), 'utf8');
  const examples = [...page.matchAll(/^```graphql\n([^]*?)^```(?:\s+```json\n([^]*?)^```)?/gm)];
  expect(examples).toHaveLength(3);
  for (const [, query, answer] of examples)
    expect(await run(url, query)).toEqual(answer ? JSON.parse(answer) : expect.anything());
});

test('a subscribed search of a large table follows a write, and its outline lists rows by rank', async () => {
  const { url } = await startServer();
  const others = Array.from({ length: 6000 }, (_, at) => ({ rowId: at, columns: { name: `Room ${at}` } }));
  await addRows(url, [...others, { rowId: 'far', columns: { name: 'The Cafeteria', kind: 'a' } }]);
  const query = `subscription { view(match: { text: "cafe" }) {
    rows { rowId } outline(by: ["kind"], depth: 2, offset: 2) { lines { row { rowId } } }
  } }`;
  const events = connect('WebSocket', url).iterate({ query });
  const expectNext = async (...rowIds) => {
    const rows = rowIds.map((rowId) => ({ rowId }));
    expect((await events.next()).value).toEqual({
      data: { view: { rows, outline: { lines: rows.map((row) => ({ row })) } } },
    });
  };
  await expectNext('far');
  await addRows(url, [{ rowId: 'near', columns: { name: 'Café', kind: 'a' } }]);
  await expectNext('near', 'far');
  await addRows(url, [{ rowId: 'near', columns: { name: 'Cage', kind: 'a' } }]);
  await expectNext('far', 'near');
  await events.return();
});
