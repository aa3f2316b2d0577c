import { expect, onTestFinished, test, vi } from 'vitest';
import { startDemo } from '../../src/cli/demo.js';
import { Database } from '../../src/index.js';
import { serveCommand } from '../support/command.js';
import { run } from '../support/graphql-clients.js';
import { startServer } from '../support/start-server.js';

const TABLE = 'generated-demo';
const COMPANIES = 'generated-companies';

async function demoOn(database) {
  const { parts, logs } = await startServer({ database });
  const stopping = new AbortController();
  onTestFinished(() => stopping.abort());
  await startDemo(parts.service, stopping.signal, parts.logger);
  const ticks = async (count) => {
    const { version } = database;
    await expect.poll(() => database.version).toBeGreaterThanOrEqual(version + count);
  };
  return {
    engine: parts.service.engine,
    ticks,
    warnings: () => logs.filter(({ level }) => level === 'warn').map(({ message }) => message),
  };
}

test('--demo adds trades and their companies, leaves the default one empty, and ends on a signal', async () => {
  const { url, child, exited } = await serveCommand(['--demo']);
  expect(await run(url, '{ tables { name count } getView }')).toEqual({
    tables: [
      { name: COMPANIES, count: 2772 },
      { name: TABLE, count: 100_000 },
    ],
    getView: [],
  });
  const { view } = await run(
    url,
    `{ view(table: "${TABLE}", orderBy: [{ column: "move" }]) { rows(limit: 1) {
    columns style(column: "move") parent(link: "issuer") { columns children(link: "trades") { totals(column: "volume") { sum } } } } } }`,
  );
  const [{ columns, style, parent }] = view.rows;
  expect([style, parent.columns.country, parent.columns.volume]).toEqual([
    'bad',
    columns.country,
    parent.children.totals.sum,
  ]);
  child.kill('SIGINT');
  expect(await exited).toMatchObject({ code: 0, stderr: expect.not.stringMatching(/"level":[45]0/) });
});

test('it keeps ticking around edits and deletions, and takes up a table from an earlier run', async () => {
  const database = new Database();
  const table = database.table(TABLE);
  const { ticks, warnings } = await demoOn(database);
  // The first rows trade the most.
  const busiest = table.view().rows({ limit: 300 });
  for (const { rowId } of busiest.slice(0, 100)) table.deleteRow(rowId);
  for (const { rowId } of busiest.slice(100, 200)) table.updateRow(rowId, { set: { price: 'ask' } });
  for (const { rowId } of busiest.slice(200)) table.updateRow(rowId, { set: { company: 'Mine' } });
  const edited = table.view().rows({ limit: 100 });

  await demoOn(database);
  await ticks(4);
  expect(table.count).toBe(99_900);
  expect(table.view().rows({ limit: 100 })).toEqual(edited);
  expect(table.view('mine').filterWhere('company', 'Mine').count).toBe(100);
  expect(warnings()).toEqual([]);
});

test('a dropped table stays dropped, and rows that are put back trade again', async () => {
  const database = new Database();
  const table = database.table(TABLE);
  const { engine, ticks, warnings } = await demoOn(database);
  const busiest = table.view().rows({ limit: 1000 });
  database.define([{ table: COMPANIES, columns: null }]);
  table.drop();
  const looksForRows = vi.spyOn(engine, 'row');
  await expect.poll(() => looksForRows).toHaveBeenCalled();
  expect(database.tables.map(({ name }) => name)).toEqual([COMPANIES]);

  table.addRows(busiest);
  await ticks(1);
  expect([table.count, warnings()]).toEqual([1000, []]);
});

test("it leaves a user's own table of the same name alone", async () => {
  const database = new Database();
  database.table(TABLE).addRow('1', { price: 1, move: 0, volume: 1 });
  const { warnings } = await demoOn(database);
  expect(warnings()).toEqual(['This table holds no generated rows, so the demo leaves it alone']);
  expect(database.version).toBe(1);
});
