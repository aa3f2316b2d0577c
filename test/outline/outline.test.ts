import { expect, test } from 'vitest';
import { NOT_READY, Reading } from '../../src/engine/read/reading.js';
import { wholeView } from '../../src/engine/read/view-query.js';
import { ViewReader } from '../../src/engine/read/view-reader.js';
import { Database } from '../../src/index.js';
import { engineOf } from '../../src/library/database.js';
import { readOutline } from '../../src/library/outline.js';
import { RoleRights } from '../../src/service/rights.js';
import { ask, connect, subscribe } from '../support/graphql-clients.js';
import { SALES, salesServer } from './sales.js';

function tableWith(rows) {
  const database = new Database();
  const table = database.table('sales');
  table.addRows(rows.map((columns, at) => ({ rowId: String(at + 1), columns })));
  return { database, table, view: table.view() };
}

const pathsOf = ({ lines }) => lines.map(({ path, row }) => (row ? row.rowId : path));

test('a group whose key is null is not confused with a subtotal', () => {
  const { view } = tableWith(SALES);
  expect(view.outline(['region', 'city']).lines.map(({ path, count }) => [path, count])).toEqual([
    [[], 5],
    [['East'], 1],
    [['East', 'Troy'], 1],
    [['West'], 3],
    [['West', 'Reno'], 2],
    [['West', null], 1],
    [[null], 1],
    [[null, 'Nome'], 1],
  ]);
  const toggled = [['West'], ['West', null]];
  expect(pathsOf(view.outline(['region', 'city'], { depth: 1, toggled, offset: 2 }))).toEqual([
    ['West'],
    ['West', 'Reno'],
    ['West', null],
    '4',
    [null],
  ]);
});

test('a path is toggled by text, and one that names no group changes nothing', () => {
  const { view } = tableWith(SALES);
  expect(pathsOf(view.outline(['year'], { toggled: [['2020'], [1999]] }))).toEqual([[], [2020], '1', [2021], [2022]]);
  expect(pathsOf(view.outline(['year'], { toggled: [[]] }))).toEqual([[]]);
});

test('a running sum is exact, and null only while it is too large for a double', () => {
  const amounts = [1e17, 1, -1e17, 0.1, 'x', 1e308, 1e308, -1e308, -1e308];
  const { view } = tableWith(amounts.map((n) => ({ n })));
  const { lines } = view.outline([], { depth: 1, runningSums: ['n'] });
  expect(lines.map((line) => line.runningSums.n)).toEqual([1.1, 1e17, 1e17, 1, 1.1, 1.1, 1e308, null, 1e308, 1.1]);
});

test('writes regroup nothing, and opening other groups or windows builds nothing', () => {
  const { database, table, view } = tableWith(Array.from({ length: 5000 }, (_, n) => ({ a: n % 7, b: n % 50, n })));
  const read = (options) => view.outline(['a', 'b'], { totals: ['n'], runningSums: ['n'], across: ['b'], ...options });
  const indexesUnder = (parent) => [...parent.childByKey.values()].flatMap((child) => [child, ...indexesUnder(child)]);
  const indexes = () => indexesUnder(engineOf(database)!.tables.get('sales'));
  read({});
  const built = new Set(indexes());
  table.addRow('1', { a: 9, b: 9, n: -1 });
  expect(read({ depth: 3, toggled: [[3]], offset: 4595 }).lines.at(-1)).toMatchObject({
    path: [9, 9],
    row: { rowId: '1' },
  });
  expect(indexes().filter((index) => !built.has(index))).toEqual([]);
});

test('figures leaves out the totals that are not wanted, and their indexes', () => {
  const { database, view } = tableWith(SALES);
  const { indexes } = engineOf(database)!;
  expect(view.outline([], { totals: ['qty'], figures: ['sum', 'average'] }).lines[0].totals).toEqual({
    qty: { sum: 15, average: 3 },
  });
  const before = indexes.idleCount;
  expect(view.outline([], { totals: ['qty'], figures: ['max'] }).lines[0].totals).toEqual({ qty: { max: 5 } });
  expect(indexes.idleCount).toBe(before + 1);
});

test('within a group, rows follow the ranking of match, also after a write', () => {
  const { table, view } = tableWith(['a long cafe name', 'cafes', 'tea', 'Café'].map((name) => ({ name, g: 1 })));
  const found = view.query({ match: { text: 'cafe' } });
  const read = () => found.outline(['g'], { depth: 2, offset: 2, runningSums: ['g'] });
  expect(pathsOf(read())).toEqual(['4', '1', '2']);
  table.addRow('3', { name: 'cafe bar', g: 1 });
  table.addRow('4', { name: 'cafeteria', g: 1 });
  expect(pathsOf(read())).toEqual(['3', '1', '2', '4']);
  expect(read().lines.map((line) => line.runningSums.g)).toEqual([1, 2, 3, 4]);
});

test.each([
  [['a'], { depth: -1 }, 'depth must be a whole number'],
  [['a'], { toggled: [['x', 'y']] }, 'toggled[0] has 2 parts, but by has only 1'],
  [['a'], { toggled: ['x'] }, 'toggled[0] must be a list'],
  [['a'], { toggled: Array.from({ length: 2001 }, () => []) }, 'Give at most 2000'],
  [Array.from({ length: 17 }, String), {}, 'by has 17 columns'],
  [['a'], { figures: ['median'] }, 'figures[0] must be one of'],
  [['a'], { acros: ['b'] }, 'no field "acros"'],
])('bad input %# is refused', (by, options: any, message) => {
  expect(() => tableWith(SALES).view.outline(by, options)).toThrow(message);
});

const live = (fields, args = '') => `subscription { view(table: "sales" ${args}) { ${fields} } }`;

test('when the last row of a group goes, so do its line and a pivot column that only it had', async () => {
  const { url, server } = await salesServer();
  const seen = subscribe(
    connect('WebSocket', url),
    live('outline(by: ["region"]) { count lines { path across(by: ["item"]) { key } } }'),
  );
  const shown = async (at) => {
    const { count, lines } = (await seen.event(at)).outline;
    return [count, lines.map(({ path }) => path), lines[0].across.flatMap(({ key }) => key)];
  };
  expect(await shown(0)).toEqual([4, [[], ['East'], ['West'], [null]], ['bolt', 'café mug', 'nut', 'pin']]);
  await server.transact([{ table: 'sales', rowId: '2', delete: true }]);
  expect(await shown(1)).toEqual([3, [[], ['West'], [null]], ['café mug', 'nut', 'pin']]);
});

test('while one row passes a filter and others are updated again and again, the grand total counts 1', async () => {
  const { url, server } = await salesServer();
  const fields = 'outline(by: ["region", "city"]) { lines { count totals(column: "qty") { sum } } }';
  const seen = subscribe(connect('WebSocket', url), live(fields, 'where: { column: "item", eq: "bolt" }'));
  await seen.event(0);
  for (let qty = 0; qty < 50; qty++)
    await server.transact(['1', '3'].map((rowId) => ({ table: 'sales', rowId, set: { qty, region: 'East' } })));
  await server.transact([{ table: 'sales', rowId: '2', set: { qty: 9 } }]);
  await seen.event(1);
  expect(seen.events.map(({ outline }) => outline.lines[0])).toEqual(
    [2, 9].map((sum) => ({ count: 1, totals: { sum } })),
  );
});

test('an outline follows computed columns, and shows a role only its own rows and columns', async () => {
  const definition = {
    columns: [{ name: 'twice', expression: 'qty * 2' }],
    access: [{ role: 'staff', read: "region = claim('sub')", hide: ['price'] }],
  };
  const authorize = () => new RoleRights(engine, 'staff', { sub: 'West' });
  const { url, server, engine } = await salesServer(SALES, definition, { authorize });
  const fields = `outline(by: ["size"], toggled: [["big"]]) { lines {
    path runningSum(column: "twice") hiddenRun: runningSum(column: "price") totals(column: "price") { count max }
    across(by: ["price"]) { key } row { value(column: "price") } } }`;
  const size = `computed: [{ name: "size", expression: "case when qty > 3 then 'big' else 'small' end" }]`;
  const seen = subscribe(connect('WebSocket', url), live(fields, size));
  const line = (path, runningSum, row: any = null) => ({
    path,
    runningSum,
    row,
    hiddenRun: 0,
    totals: { count: 0, max: null },
    across: [{ key: [null] }],
  });
  expect((await seen.event(0)).outline.lines).toEqual([
    line([], 16),
    line(['big'], 8),
    line(['big'], 8, { value: null }),
    line(['small'], 16),
  ]);
  await server.transact([{ table: 'sales', rowId: '4', set: { region: 'East' } }]);
  expect((await seen.event(1)).outline.lines).toEqual([line([], 8), line(['small'], 8)]);
});

test('a server waits for the indexes of a large outline, those of min and max too', async () => {
  const { ask: run } = await salesServer(Array.from({ length: 40_000 }, (_, n) => ({ g: n % 2, n })));
  const { view } =
    await run(`{ view(table: "sales") { outline(by: ["g"], depth: 2, offset: 20001, limit: 2) { count lines {
    runningSum(column: "n") totals(column: "n") { min max } across(by: ["g"]) { totals(column: "n") { max } } } } } }`);
  expect(view.outline).toEqual({
    count: 40_003,
    lines: [
      { runningSum: 399_980_000, totals: { min: 39_998, max: 39_998 }, across: [{ totals: { max: 39_998 } }] },
      { runningSum: 799_980_000, totals: { min: 1, max: 39_999 }, across: [{ totals: { max: 39_999 } }] },
    ],
  });
});

test.each([
  'outline(by: ["n", "g", "n", "g"]) { count }',
  'outline(by: ["g"]) { lines { across(by: ["n"], limit: 1) { count } } }',
])('groups that outgrow the memory budget are given up halfway: %s', async (field) => {
  const rows = Array.from({ length: 40_000 }, (_, n) => ({ g: n % 2, n }));
  const { url, engine, ask: run } = await salesServer(rows, {}, { limits: { maxIndexBytes: 4_000_000 } });
  const { errors } = await ask(url, `{ view(table: "sales") { ${field} } }`);
  expect(errors[0]).toMatchObject({
    message: expect.stringContaining('groups of this outline'),
    extensions: { code: 'LIMIT_EXCEEDED', limit: 'maxIndexBytes' },
  });
  expect(engine.indexes.heldCount).toBe(0);
  expect(engine.indexes.bytes).toBeLessThan(4_000_000);
  expect((await run('{ view(table: "sales") { outline(by: ["g"]) { count } } }')).view.outline.count).toBe(3);
});

test('a build pauses more often where each row makes new groups', () => {
  const { database } = tableWith(Array.from({ length: 4000 }, (_, n) => ({ g: n % 2, n })));
  const pausesFor = (by) => {
    const view = new ViewReader(new Reading(engineOf(database)!, true), wholeView({ table: 'sales', view: 'default' }));
    try {
      readOutline(view, by, {});
    } catch (error) {
      if (error !== NOT_READY) throw error;
    }
    return [...view.reading.buildAwaited()].length;
  };
  expect(pausesFor(['g'])).toBe(0);
  expect(pausesFor(['n', 'g', 'n'])).toBeGreaterThan(30);
});
