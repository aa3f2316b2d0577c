import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NOT_READY, Reading } from '../../src/engine/read/reading.js';
import { ViewReader } from '../../src/engine/read/view-reader.js';
import { runNow } from '../../src/engine/steps.js';
import { Database } from '../../src/index.js';
import { engineOf } from '../../src/library/database.js';
import { columns, question, randomFrom, seeded } from '../support/arbitraries.js';
import { Model } from '../support/model.js';

const ROW_COUNT = 14_000;
const WHOLE = { table: 'default', view: 'default', where: [], orderBy: undefined };

function setUp(seed, rowCount) {
  const [database, model, random] = [new Database(), new Model(), randomFrom(seed)];
  const pool = fc.sample(columns, { seed, numRuns: 50 });
  const anyRow = () => ({ ...pool[random(pool.length)], n: random(4000) / 4, s: `text ${random(9000)}` });
  const write = (writes) => {
    database.transact(writes);
    for (const { rowId, columns: cells } of writes) {
      if (cells) model.rows.set(rowId, JSON.parse(JSON.stringify(cells)));
      else model.rows.delete(rowId);
    }
  };
  const churn = () => {
    const rowIds = Array.from({ length: 20 }, () => String(random(rowCount * 1.1)));
    write(rowIds.map((rowId) => (random(3) === 0 ? { rowId, delete: true } : { rowId, columns: anyRow() })));
  };
  write(Array.from({ length: rowCount }, (_, at) => ({ rowId: String(at), columns: anyRow() })));
  return { database, engine: engineOf(database)!, model, churn, anyRow };
}

test('indexes that are built while rows are written at every pause give the model’s answers', () => {
  let pauses = 0;
  const property = fc.property(fc.nat(), question(ROW_COUNT), (seed, asked) => {
    const { engine, model, churn } = setUp(seed, ROW_COUNT);
    const query = { ...WHOLE, where: [asked.query.where ?? {}], orderBy: asked.query.orderBy };
    const read = (view) => ({
      rows: view.rows(asked.window),
      totals: view.totals('n'),
      groups: view
        .groups({ by: ['s'], orderBy: asked.groupOrder, having: [] })
        .list({ offset: 0, limit: 20 })
        .map(({ key, count }) => ({ key, count })),
    });
    let answer;
    while (!answer) {
      const reading = new Reading(engine, true);
      try {
        answer = read(new ViewReader(reading, query));
      } catch (error) {
        if (error !== NOT_READY) throw error;
        for (const _pause of reading.buildAwaited()) {
          pauses++;
          churn();
        }
      }
    }
    const modelled = model.view(asked.query);
    expect(answer).toEqual({
      rows: modelled.rows.slice(asked.window.offset, asked.window.offset + asked.window.limit),
      totals: modelled.totals('n'),
      groups: modelled
        .groups(['s'], { orderBy: asked.groupOrder })
        .slice(0, 20)
        .map(({ key, count }) => ({ key, count })),
    });
  });
  fc.assert(property, { ...seeded(10), endOnFailure: true });
  expect(pauses).toBeGreaterThan(100);
});

test('a snapshot keeps its version while rows are changed, deleted and added in their slots', () => {
  const { engine, model, churn } = setUp(1, 300);
  const before = model.view();
  const snapshot = new ViewReader(new Reading(engine), WHOLE).snapshot({ offset: 0, limit: Infinity });
  for (let round = 0; round < 50; round++) churn();
  expect(snapshot.rows(0, 300)).toEqual(before.rows);
  expect(snapshot.lines(0, 300)).toEqual(before.lines());
});

test.for([false, true])('a large batch shows all at once (with another write at a pause: %s)', (isInterrupted) => {
  const { database, engine, model, churn, anyRow } = setUp(2, 2000);
  database.sortBy('n');
  model.order = [{ column: 'n' }];
  const rows = Array.from({ length: 21_000 }, (_, at) => ({ rowId: String(at + 1000), columns: anyRow() }));
  const steps = engine.applyInSteps({
    type: 'putRows',
    table: 'default',
    rowIds: rows.map((row) => row.rowId),
    rows: rows.map((row) => row.columns),
  });
  for (let pause = 0; pause < 10; pause++) expect(steps.next().done).toBe(false);
  if (isInterrupted) churn();
  expect(database.getView()).toEqual(model.view().lines());

  runNow(steps);
  model.transact(rows);
  churn();
  expect(database.getView()).toEqual(model.view().lines());
  expect(database.table().columns).toEqual(model.columns());
});
