import { describe, expect, test } from 'vitest';
import { Database } from '../../src/index.js';
import { CHANGE_FIELDS, addRows, connect, replay, run, subscribe, transports } from '../support/graphql-clients.js';
import { startServer } from '../support/start-server.js';

const valueRows = (...values) => values.map((v) => ({ rowId: String(v), columns: { v } }));
const valuesOf = (changes) => replay(changes).map((row) => row.columns.v);
const countUp = (count) => Array.from({ length: count }, (_, at) => at + 1);
const changes = (args = 'offset: 0') => `subscription { viewChanged(${args}) { ${CHANGE_FIELDS} } }`;

describe.each(Object.keys(transports))('over %s', (transport) => {
  async function setUp(...values) {
    const database = new Database();
    const table = database.table();
    if (values.length > 0) table.addRows(valueRows(...values));
    const server = await startServer({ database });
    const client = connect(transport, server.url);
    return { ...server, database, table, client, watch: (query, variables?) => subscribe(client, query, variables) };
  }

  test('an empty table gives an empty first event, and is not created', async () => {
    const { watch, database } = await setUp();
    expect(await watch(changes()).event(0)).toEqual({
      version: 0,
      reset: true,
      count: 0,
      removed: [],
      inserted: [],
      updated: [],
    });
    expect(await watch('subscription { view { count rows { rowId } } }').event(0)).toEqual({ count: 0, rows: [] });
    expect(database.tables).toEqual([]);
  });

  test('deleting from the middle of a descending window that is not full leaves the rest in order', async () => {
    const { watch, url, database } = await setUp(1, 2, 3);
    database.sortBy('v', false);
    const window = watch(changes('limit: 5'));
    await window.event(0);
    await run(url, 'mutation { deleteRow(rowId: "2") { version } }');
    await window.event(1);
    expect(valuesOf(window.events)).toEqual([3, 1]);
  });

  test('a subscriber that selects only rowId sees a reorder', async () => {
    const { watch, url } = await setUp(1, 2);
    const live = watch('subscription { view { rows { rowId } } }');
    const window = watch('subscription { viewChanged { reset removed inserted { index row { rowId } } } }');
    await Promise.all([live.event(0), window.event(0)]);
    await run(url, 'mutation { sortBy(column: "v", ascending: false) { count } }');
    expect(await live.event(1)).toEqual({ rows: [{ rowId: '2' }, { rowId: '1' }] });
    await window.event(1);
    expect(replay(window.events)).toEqual([{ rowId: '2' }, { rowId: '1' }]);
  });

  test('a row added before the window shifts it', async () => {
    const { watch, url } = await setUp(10, 20, 30, 40);
    const window = watch(changes('orderBy: [{ column: "v" }], offset: 2, limit: 2'));
    await window.event(0);
    await addRows(url, valueRows(5));
    await window.event(1);
    expect(valuesOf(window.events)).toEqual([20, 30]);
  });

  test('deleting the first of 50 rows sends one removal and no rows', async () => {
    const { watch, table } = await setUp(...countUp(50));
    const window = watch(changes());
    await window.event(0);
    table.deleteRow('1');
    expect(await window.event(1)).toEqual({
      version: 2,
      reset: false,
      count: 49,
      removed: [0],
      inserted: [],
      updated: [],
    });
  });

  test('a commit that moves a row out of the window and back leaves the client holding it once', async () => {
    const { watch, database } = await setUp(1, 2, 3, 4);
    const window = watch(changes('orderBy: [{ column: "v" }], limit: 2'));
    await window.event(0);
    database.transact([
      { rowId: '1', set: { v: 99 } },
      { rowId: '1', set: { v: 0 } },
    ]);
    expect(await window.event(1)).toMatchObject({ removed: [], inserted: [], updated: [{ index: 0 }] });
    expect(valuesOf(window.events)).toEqual([0, 2]);
  });

  test('nothing is sent for writes that leave the result as it was, or that are refused', async () => {
    const { watch, database, table } = await setUp(1, 2, 3);
    const window = watch(changes('limit: 2'));
    const live = watch('subscription { view { count totals(column: "v") { sum } } }');
    const everyCommit = watch('subscription { view { version } }');
    await Promise.all([window.event(0), live.event(0), everyCommit.event(0)]);

    table.addRow('1', { v: 1 });
    table.updateRow('3', { set: { note: 'outside the window' } });
    expect(() =>
      database.transact([
        { rowId: '1', set: { v: 'text' } },
        { rowId: 'absent', set: { v: 0 } },
      ]),
    ).toThrow();
    await everyCommit.event(1);
    database.table('other').addRow('x', {});
    expect(await everyCommit.event(2)).toEqual({ version: 4 });

    table.deleteRow('1');
    expect(await window.event(1)).toMatchObject({ version: 5, removed: [0] });
    expect(await live.event(1)).toEqual({ count: 2, totals: { sum: 5 } });
  });

  test('a transaction across tables reaches each subscriber as one change', async () => {
    const { watch, url } = await setUp(1);
    const windows = [watch(changes()), watch(changes('table: "other"'))];
    await Promise.all(windows.map((window) => window.event(0)));
    await run(
      url,
      'mutation { transact(writes: [{ rowId: "1", delete: true }, { rowId: "2", columns: { v: 2 } }, { table: "other", rowId: "1", columns: { v: 1 } }]) { version } }',
    );
    expect(await windows[0].event(1)).toMatchObject({ version: 2, removed: [0], inserted: [{ row: { rowId: '2' } }] });
    expect(await windows[1].event(1)).toMatchObject({ version: 2, count: 1 });
  });

  test('after a drop, subscribers see the blank state, and then follow new writes', async () => {
    const { watch, url, database } = await setUp(1, 2);
    database.filterWhere('v', 2);
    const window = watch(changes());
    await window.event(0);
    await run(url, 'mutation { dropView(view: "default") { version } }');
    await window.event(1);
    expect(valuesOf(window.events)).toEqual([1, 2]);
    await run(url, 'mutation { dropTable(table: "default") { version } }');
    expect(await window.event(2)).toMatchObject({ count: 0, removed: [0, 1] });
    await addRows(url, valueRows(7));
    await window.event(3);
    expect(valuesOf(window.events)).toEqual([7]);
  });

  test('a hidden row that turns the column mixed, and back, reorders windows and groups', async () => {
    const { watch, table } = await setUp(2, 10);
    const where = 'where: { column: "v", gte: 0 }, orderBy: [{ column: "v" }]';
    const window = watch(changes(where));
    const live = watch(
      `subscription { view(${where}) { groups(by: ["v"]) { key } indexOf(rowId: "2") locate(value: 2) } }`,
    );
    await Promise.all([window.event(0), live.event(0)]);
    table.addRow('x', { v: 'text' });
    expect(await live.event(1)).toEqual({ groups: [{ key: ['10'] }, { key: ['2'] }], indexOf: 1, locate: 1 });
    await window.event(1);
    expect(valuesOf(window.events)).toEqual([10, 2]);
    table.deleteRow('x');
    expect(await live.event(2)).toEqual({ groups: [{ key: [2] }, { key: [10] }], indexOf: 0, locate: 0 });
    await window.event(2);
    expect(valuesOf(window.events)).toEqual([2, 10]);
  });

  test('the busiest groups are one subscription', async () => {
    const { watch, table } = await setUp();
    table.addRows(
      ['SFO', 'LAX', 'LAX', 'JFK', 'JFK', 'JFK'].map((origin, at) => ({ rowId: `${at}`, columns: { origin } })),
    );
    const live = watch(
      'subscription { view { groups(by: ["origin"], orderBy: [{ ascending: false }], limit: 2) { key count } } }',
    );
    expect((await live.event(0)).groups).toEqual([
      { key: ['JFK'], count: 3 },
      { key: ['LAX'], count: 2 },
    ]);
    table.addRows(['3', '4', '5'].map((rowId) => ({ rowId, columns: { origin: 'SFO' } })));
    expect((await live.event(1)).groups).toEqual([
      { key: ['SFO'], count: 4 },
      { key: ['LAX'], count: 2 },
    ]);
  });

  test('writes made while the first event waits for its index are not missed', async () => {
    const { watch, table, parts, engine } = await setUp();
    table.addRows(countUp(150_000).map((v) => ({ rowId: `${v}`, columns: { v, text: `${(v * 7919) % 150_001}` } })));
    const query = { orderBy: [{ column: 'text' }] };
    const window = watch(changes('orderBy: [{ column: "text" }], offset: 5000, limit: 5'));
    let writesDuringBuild = 0;
    while (window.events.length === 0) {
      if (parts.feeds.subscriberCount === 1 && engine.indexes.heldCount > 0)
        table.addRow(`new ${writesDuringBuild++}`, { text: '0' });
      await new Promise(setImmediate);
    }
    expect(writesDuringBuild).toBeGreaterThan(1);
    const expected = table
      .view()
      .rows({ limit: Infinity })
      .toSorted((a: any, b: any) => (a.columns.text < b.columns.text ? -1 : 1))
      .slice(5000, 5005);
    await expect.poll(() => replay(window.events)).toEqual(expected);
    expect(table.view().query(query).rows({ offset: 5000, limit: 5 })).toEqual(expected);
  });

  test('a throttle holds commits back, and the last state still arrives', async () => {
    const { watch, table } = await setUp(1);
    const held = watch('subscription { view(throttleMs: 3600000) { count } }');
    const merged = watch('subscription { view(throttleMs: 50) { count } }');
    await Promise.all([held.event(0), merged.event(0)]);
    for (const v of countUp(20)) {
      table.addRow(`new ${v}`, { v });
      await new Promise(setImmediate);
    }
    await expect.poll(() => merged.events.at(-1)).toEqual({ count: 21 });
    expect(held.events).toEqual([{ count: 1 }]);
    // A newcomer to the same feed does not wait for the throttle.
    expect(await watch('subscription { view(throttleMs: 3600000) { count } }').event(0)).toEqual({ count: 21 });
  });

  test('equal subscriptions share one feed and one index, and a late one starts from now', async () => {
    const { watch, table, parts, engine, database } = await setUp(1, 2);
    const query = changes('orderBy: [{ column: "v", ascending: false }]');
    const first = watch(query);
    await first.event(0);
    const indexes = engine.indexes.heldCount;
    database.table('other').addRow('x', {});
    const second = watch(query);
    expect(await second.event(0)).toMatchObject({ reset: true, version: 2 });
    expect(parts.feeds.feedCount).toBe(1);
    await watch(changes('orderBy: [{ column: "v", ascending: false }], offset: 1')).event(0);
    expect(engine.indexes.heldCount).toBe(indexes);
    table.addRow('3', { v: 3 });
    expect(await first.event(1)).toEqual(await second.event(1));
  });

  test.for([
    ['offset: -1', 'offset'],
    ['throttleMs: -1', 'throttleMs'],
    ['where: { eq: 1 }', 'where.column'],
  ])('%s is refused, and the client’s other subscriptions go on', async ([args, culprit]) => {
    const { watch, table } = await setUp();
    const good = watch(changes());
    await good.event(0);
    const bad = watch(changes(args));
    await expect
      .poll(() => bad.errors)
      .toMatchObject([{ message: expect.stringContaining(culprit), extensions: { code: 'BAD_USER_INPUT' } }]);
    table.addRow('1', { v: 1 });
    expect(await good.event(1)).toMatchObject({ count: 1 });
  });
});
