import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SumTree } from '../../src/engine/outline/sum-tree.js';
import { NOT_READY, Reading, readNow } from '../../src/engine/read/reading.js';
import { ReadingWatcher } from '../../src/engine/read/reading-watcher.js';
import { wholeView } from '../../src/engine/read/view-query.js';
import { ViewReader } from '../../src/engine/read/view-reader.js';
import { Database } from '../../src/index.js';
import { engineOf } from '../../src/library/database.js';
import { readOutline } from '../../src/library/outline.js';
import { column, perform, question, randomFrom, seeded, step } from '../support/arbitraries.js';
import { Model, exactSum } from '../support/model.js';
import { outlineOf } from './model.js';

const WHOLE = wholeView({ table: 'default', view: 'default' });
const ROW_COUNT = 40;

const request = fc.record({
  query: question(ROW_COUNT).map(({ query }) => query),
  by: fc.array(column, { maxLength: 3 }),
  options: fc.record({
    depth: fc.option(fc.nat(4), { nil: undefined }),
    offset: fc.oneof(fc.constant(0), fc.nat(12), fc.nat(ROW_COUNT)),
    limit: fc.nat(25),
    totals: fc.tuple(column),
    runningSums: fc.tuple(column),
    across: fc.option(fc.array(column, { maxLength: 2 }), { nil: undefined }),
    acrossLimit: fc.constantFrom(0, 2, 100, 100),
  }),
  picks: fc.array(fc.nat(), { maxLength: 8 }),
});

test('after any commits, an outline with any groups toggled is the model’s', () => {
  const property = fc.property(fc.array(step(ROW_COUNT), { minLength: 5, maxLength: 20 }), request, (steps, asked) => {
    const [database, model] = [new Database(), new Model()];
    const view = database.table().view().query(asked.query);
    let stale: any[] = [];
    for (const given of steps) {
      perform(given, database, model);
      const { lines } = outlineOf(model, asked.query, asked.by, { limit: Infinity });
      const toggled = asked.picks.map((pick) => lines[pick % lines.length].path);
      const options = { ...asked.options, toggled: [...toggled, ...stale] };
      expect(view.outline(asked.by, options)).toEqual(outlineOf(model, asked.query, asked.by, options));
      stale = toggled.slice(0, 1);
    }
  });
  fc.assert(property, seeded(120));
});

test('a live outline is woken by every commit that changes it', () => {
  const property = fc.property(fc.array(step(ROW_COUNT), { minLength: 5, maxLength: 20 }), request, (steps, asked) => {
    const [database, model] = [new Database(), new Model()];
    const engine = engineOf(database)!;
    const watcher = new ReadingWatcher(engine, () => {});
    const query = { ...WHOLE, where: [asked.query.where ?? {}], orderBy: asked.query.orderBy };
    let reading, shown;
    const read = () => {
      const next = new Reading(engine);
      watcher.watch(next, 'outline');
      shown = readOutline(new ViewReader(next, query), asked.by, asked.options);
      reading?.release();
      reading = next;
    };
    read();
    for (const given of steps) {
      perform(given, database, model);
      if (reading.isStale) read();
      expect(shown).toEqual(outlineOf(model, asked.query, asked.by, asked.options));
    }
  });
  fc.assert(property, seeded(80));
});

test('an outline that is built while rows are written at every pause is the model’s, and stays so', () => {
  const rowCount = 14_000;
  const paused = new Set<string>();
  const property = fc.property(fc.nat(), (seed) => {
    const [database, model, random] = [new Database(), new Model(), randomFrom(seed)];
    const engine = engineOf(database)!;
    const anyRow = () => ({
      a: random(20) === 0 ? null : `a${random(5)}`,
      b: random(700),
      c: random(3),
      n: random(9) === 0 ? null : (random(4000) - 1000) / 10,
    });
    const write = (writes) => {
      database.transact(writes);
      for (const { rowId, columns, set } of writes) {
        if (columns ?? set) model.rows.set(rowId, columns ?? { ...model.rows.get(rowId), ...set });
        else model.rows.delete(rowId);
      }
    };
    const churn = () => {
      for (let writes = 0; writes < 20; writes++) {
        const rowId = String(random(rowCount * 1.1));
        const action = [{ delete: true }, { columns: anyRow() }, { set: { n: anyRow().n } }];
        write([{ rowId, ...action[random(model.rows.has(rowId) ? 3 : 2)] }]);
      }
    };
    write(Array.from({ length: rowCount }, (_, at) => ({ rowId: String(at), columns: anyRow() })));
    const asked = {
      where: [{}, { column: 'c', ne: 1 }][random(2)],
      orderBy: [[], [{ column: 'n', ascending: false, compare: 'AUTO' }]][random(2)],
    };
    const query: any = { ...WHOLE, where: [asked.where], orderBy: asked.orderBy };
    const options = {
      depth: 3,
      toggled: [['a1'], ['a2', 7]],
      totals: ['n'],
      runningSums: ['n'],
      across: ['c'],
      limit: 4,
    };
    const offsets = [0, random(9000)];
    const read = (reading) =>
      offsets.map((offset) => readOutline(new ViewReader(reading, query), ['a', 'b'], { ...options, offset }));
    const expected = () => offsets.map((offset) => outlineOf(model, asked, ['a', 'b'], { ...options, offset }));
    // A server's reading takes a few steps at once, which would leave a short build with no pause.
    class PausingReading extends Reading {
      override finish(index) {
        if (!index.isBuilding) return index;
        for (engine.indexes.advance(index); index.isBuilding; engine.indexes.advance(index)) {
          paused.add(index.constructor.name);
          churn();
        }
        throw NOT_READY;
      }
    }
    let answer;
    while (!answer) {
      try {
        answer = read(new PausingReading(engine));
      } catch (error) {
        if (error !== NOT_READY) throw error;
      }
    }
    expect(answer).toEqual(expected());
    for (let round = 0; round < 50; round++) churn();
    expect(readNow(engine, read)).toEqual(expected());
  });
  fc.assert(property, { ...seeded(2), endOnFailure: true });
  expect([...paused]).toEqual(
    expect.arrayContaining(['GroupTree', 'Pivot', 'BucketSums', 'BucketExtremes', 'RowOrder', 'RunningSums']),
  );
}, 60_000);

test('a sum tree gives exact sums of any first part, as it grows, empties and grows again', () => {
  const random = randomFrom(seeded(1).seed);
  const amounts = [0.1, -0.3, 1e17, -1e17, 7, 1e300, -1e300, 1e-9];
  const list: number[] = [];
  const tree = new SumTree((sum, from, to) => list.slice(from, to).forEach((value) => sum.add(value)));
  for (const size of [20_000, 300, 3000, 0, 200]) {
    for (let turn = 0; list.length !== size; turn++) {
      const grows = list.length === 0 || list.length < size === random(5) > 0;
      const range = grows ? list.length + 1 : list.length;
      const position = [0, range - 1, random(range), random(range)][random(4)];
      if (grows) {
        list.splice(position, 0, amounts[random(amounts.length)]);
        tree.insert(position, list[position]);
      } else {
        tree.remove(position, list[position]);
        list.splice(position, 1);
      }
      if (turn % 997 !== 0) continue;
      const count = random(list.length + 1);
      expect(tree.sumOfFirst(count).value()).toBe(exactSum(list.slice(0, count)));
    }
    expect(tree.size).toBe(size);
    expect(tree.bytes).toBeLessThanOrEqual(size * 40);
  }
});
