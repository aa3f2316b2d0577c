// Work is counted, not timed: which live queries run again, which rows are tested, and what the limits admit.
import { expect, onTestFinished, test, vi } from 'vitest';
import { ColumnTest } from '../../src/engine/filter/column-test.js';
import { ChangeSignal } from '../../src/engine/indexes/change-signal.js';
import { FilteredRows } from '../../src/engine/indexes/filtered-rows.js';
import { Reading } from '../../src/engine/read/reading.js';
import { ReadingWatcher } from '../../src/engine/read/reading-watcher.js';
import { ViewReader } from '../../src/engine/read/view-reader.js';
import { Database } from '../../src/index.js';
import { engineOf } from '../../src/library/database.js';
import { defaultLimits } from '../../src/service/limits.js';

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const isOpen = { column: 'status', eq: 'open' };

function setUp(rowCount) {
  const database = new Database();
  const table = database.table();
  table.addRows(
    times(rowCount, (at) => ({ rowId: String(at), columns: { owner: `u${at % 1000}`, status: 'open', n: at } })),
  );
  const runs: number[] = [];
  const watchEach = (count, read) => {
    for (let at = 0; at < count; at++)
      database.watch(
        () => (runs.push(at), read(at)),
        () => {},
      );
  };
  const runsAfter = (write) => {
    runs.length = 0;
    write();
    return [...runs];
  };
  return { database, table, view: table.view(), engine: engineOf(database)!, watchEach, runsAfter };
}

function spyOn(prototype, method) {
  const spy = vi.spyOn(prototype, method);
  onTestFinished(() => spy.mockRestore());
  return spy;
}

test.for<[string, (table, at) => any]>([
  ['eq', (table, at) => table.view().query({ where: { and: [isOpen, { and: [{ column: 'owner', eq: `u${at}` }] }] } })],
  ['in', (table, at) => table.view().query({ where: { column: 'owner', in: [`U${at}`, 'nobody'], ignoreCase: true } })],
  [
    'or',
    (table, at) =>
      table.view().query({
        where: {
          or: [
            { column: 'owner', eq: `u${at}` },
            { column: 'helper', eq: at },
          ],
        },
      }),
  ],
  ['a named view', (table, at) => table.view(`v${at}`).filterWhere('owner', `u${at}`).query({ where: isOpen })],
  ['a range', (table, at) => table.view().query({ where: { and: [isOpen, { column: 'n', gte: at, lt: at + 0.5 }] } })],
])('with %s, a write reaches only the views under its old and new values', ([, viewOf]) => {
  const { table, watchEach, runsAfter } = setUp(5000);
  const views = times(100, (at) => viewOf(table, at));
  watchEach(100, (at) => views[at].rows());
  const [before, after] = [spyOn(FilteredRows.prototype, 'beforeWrite'), spyOn(FilteredRows.prototype, 'afterWrite')];
  expect(runsAfter(() => table.updateRow('70', { set: { owner: 'u7', n: 7 } }))).toEqual([7, 70]);
  expect([before.mock.calls.length, after.mock.calls.length]).toEqual([1, 1]);
  expect(runsAfter(() => table.deleteRow('500'))).toEqual([]);
});

test('views that open on an empty table hang under the value that tells them apart', () => {
  const { table, view, watchEach } = setUp(0);
  watchEach(100, (at) => view.query({ where: { and: [isOpen, { column: 'owner', eq: at }] } }).count);
  const told = spyOn(FilteredRows.prototype, 'afterWrite');
  table.addRow('a', { status: 'open', owner: 50 });
  expect(told).toHaveBeenCalledTimes(2);
});

test('a write runs only the windows between its old and new positions', () => {
  const { table, view, watchEach, runsAfter } = setUp(6400);
  const sorted = view.query({ orderBy: [{ column: 'n' }] });
  watchEach(50, (at) => sorted.rows({ offset: (49 - at) * 128, limit: 128 }));
  expect(runsAfter(() => table.updateRow('130', { set: { status: 'closed' } }))).toEqual([48]);
  expect(runsAfter(() => table.updateRow('130', { set: { n: 400.5 } }))).toEqual([46, 47, 48]);
  expect(runsAfter(() => table.deleteRow('6000'))).toHaveLength(50);
});

test('a change to a named view, or to how a column sorts, runs only the queries that rest on it', () => {
  const { database, table, watchEach, runsAfter } = setUp(1000);
  const where = { column: 'owner', eq: 'u1' };
  watchEach(4, (at) =>
    table
      .view(`v${at}`)
      .query({ where, orderBy: at === 2 ? [{ column: 'n' }] : [] })
      .rows(),
  );
  expect(runsAfter(() => table.view('v1').filterWhere('n', 1))).toEqual([1]);
  expect(runsAfter(() => table.view('v1').drop())).toEqual([1]);
  expect(runsAfter(() => table.addRow('hidden', { n: 'text' }))).toEqual([2]);
  expect(runsAfter(() => database.table('other').addRow('a', {}))).toEqual([]);
  expect(runsAfter(() => table.drop())).toEqual([0, 1, 2, 3]);
  expect(runsAfter(() => table.addRow('a', {}))).toEqual([0, 1, 2, 3]);
});

test('once many users have a view, a new one reads only its own rows and takes a few kilobytes', () => {
  const { view, engine, watchEach } = setUp(50_000);
  const read = (at) => {
    const own = view.query({ where: { and: [isOpen, { column: 'owner', eq: `u${at}` }] }, orderBy: [{ column: 'n' }] });
    return [own.rows().length, own.totals('n').count, own.groupCount(['status'])];
  };
  watchEach(20, read);
  engine.indexes.sweep();
  engine.indexes.sweep();
  const { bytes } = engine.indexes;
  const [scans, tests] = [spyOn(ColumnTest.prototype, 'among'), spyOn(ColumnTest.prototype, 'holds')];
  expect(read(500)).toEqual([50, 50, 1]);
  expect([scans.mock.calls.length, tests.mock.calls.length]).toEqual([0, 2 * 50]);
  expect(engine.indexes.bytes - bytes).toBeLessThan(20_000);
});

test('the default limits admit 50,000 views of one user each, but not as many under one value', () => {
  const countAdmitted = (whereOf) => {
    const { engine } = setUp(1);
    const orderBy = [{ column: 'n', ascending: true, compare: 'AUTO' }] as const;
    const limits = defaultLimits();
    for (let at = 0; at < 50_000; at++) {
      const query = { table: 'default', view: 'default', where: [whereOf(at), isOpen], orderBy };
      const view = new ViewReader(new Reading(engine, false, limits), query);
      try {
        view.rows({ offset: 0, limit: 1 });
        view.totals('n');
      } catch (error) {
        expect(error).toMatchObject({ code: 'LIMIT_EXCEEDED' });
        return at;
      }
    }
    return 50_000;
  };
  expect(countAdmitted((at) => ({ column: 'owner', eq: at }))).toBe(50_000);
  expect(countAdmitted((at) => ({ column: 'owner', ne: at }))).toBeLessThan(5000);
});

test('a reading is reported at the commit after its signal announces, once, and never after its release', () => {
  const { table, engine } = setUp(1);
  const reported: string[] = [];
  const watcher = new ReadingWatcher<string>(engine, (owners) => reported.push(...owners));
  const signal = new ChangeSignal();
  const [, released] = ['kept', 'released'].map((owner) => {
    const reading = new Reading(engine);
    watcher.watch(reading, owner);
    reading.dependOn(signal);
    return reading;
  });
  table.addRow('a', {});
  signal.announce();
  released.release();
  expect(reported).toEqual([]);
  table.addRow('b', {});
  signal.announce();
  table.addRow('c', {});
  expect(reported).toEqual(['kept']);
});

test('a listener stays live after rows are written and put back with no commit', () => {
  const { table, view, engine } = setUp(3);
  const counts: number[] = [];
  view.query({ where: isOpen }).onChange(({ count }) => counts.push(count));
  const { store } = engine.tables.get('default')!;
  store.put('new', { status: 'open' });
  store.delete('new');
  table.deleteRow('0');
  expect(counts).toEqual([3, 2]);
});
