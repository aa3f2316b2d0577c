import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DatabaseSnapshot } from '../../src/engine/snapshot.js';
import { runNow } from '../../src/engine/steps.js';
import { Database } from '../../src/index.js';
import { engineOf } from '../../src/library/database.js';
import { randomFrom, seeded } from '../support/arbitraries.js';
import { Model } from '../support/model.js';
import { inHeapOf } from '../support/small-heap.js';

/** Runs library code in a heap that holds the changed cells, and not a row for each. */
function inSmallHeap(code) {
  const setUp = `const table = database.table(), wide = Object.fromEntries(range(300, (at) => ['c' + at, at]));`;
  return inHeapOf(192, setUp + code);
}

test('20,000 writes that each add a column to one row fit a small heap', () => {
  const code = `table.addRow('a', {});
    database.transact(range(20_000, (at) => ({ rowId: 'a', set: { ['c' + at]: at } })));
    return [Object.keys(table.row('a').columns).length, table.row('a').columns.c19999];`;
  expect(inSmallHeap(code)).toEqual([20_000, 19_999]);
});

test('200,000 one-cell edits of 300-column rows fit a small heap, and so does undoing them', () => {
  const code = `table.addRows(range(2000, (at) => ({ rowId: String(at), columns: wide })));
    const writes = range(200_000, (at) => ({ rowId: String(at % 2000), set: { ['c' + (at % 299)]: -at } }));
    let code;
    try { database.transact([...writes, { rowId: 'absent', set: { a: 1 } }]); } catch (error) { code = error.code; }
    const undone = table.row('1999').columns.c267;
    database.transact(writes);
    return [code, undone, table.row('1999').columns.c267];`;
  expect(inSmallHeap(code)).toEqual(['NOT_FOUND', 267, -199_999]);
});

test('a column of its own for each of many wide rows copies no row’s list of columns', () => {
  const code = `table.addRows(range(30_000, (at) => ({ rowId: String(at), columns: wide })));
    database.transact(range(30_000, (at) => ({ rowId: String(at), set: { ['own' + at]: true } })));
    return [table.columns.length, Object.keys(table.row('7').columns).length];`;
  expect(inSmallHeap(code)).toEqual([30_300, 301]);
});

test('wide rows that gain and lose cells read as the model’s, in copies and snapshots too', () => {
  const property = fc.property(fc.nat(), (seed) => {
    const [database, model, random] = [new Database(), new Model(), randomFrom(seed)];
    const engine = engineOf(database)!;
    const someCells = (count) => Object.fromEntries(Array.from({ length: count }, () => [`c${random(90)}`, random(3)]));
    const anyWrite = () => {
      const [rowId, kind] = [String(random(24)), random(40)];
      if (kind === 0) return { rowId, delete: true };
      if (kind < 3 || !model.rows.has(rowId)) return { rowId, columns: someCells(120) };
      return kind < 20 ? { rowId, set: someCells(1 + random(2)) } : { rowId, unset: [`c${random(90)}`] };
    };
    for (let round = 0; round < 12; round++) {
      const [snapshot, before] = [new DatabaseSnapshot(engine), model.view().rows];
      for (let commit = 0; commit < 20; commit++) {
        const writes = Array.from({ length: 1 + random(6) }, anyWrite);
        const refusal = model.transact(writes);
        if (refusal) expect(() => database.transact(writes)).toThrow(expect.objectContaining({ code: refusal }));
        else database.transact(writes);
      }
      expect([...snapshot.parts(100)].flatMap((part) => (part.type === 'rows' ? part.rows : []))).toEqual(before);
      snapshot.release();
      engine.replace(engine.version, new Map([['default', runNow(engine.tables.get('default')!.copy())]]));
      expect(database.getView()).toEqual(model.view().lines());
      expect(database.table().columns).toEqual(model.columns());
    }
    database.transact([...model.rows.keys()].map((rowId) => ({ rowId, delete: true })));
    expect(engine.tables.get('default')!.store.columns.all()).toEqual([]);
  });
  fc.assert(property, { ...seeded(6), endOnFailure: true });
});

test.for([true, false])('a long transaction pauses, and readers see all of it or none (it stands: %s)', (stands) => {
  const database = new Database();
  database.addRow('a', { n: 0 });
  const writes = Array.from({ length: 30_000 }, (_, at) => ({
    table: 'default',
    rowId: 'a',
    action: 'update',
    set: { n: at + 1 },
    unset: [],
  }));
  if (!stands) writes.push({ ...writes[0], rowId: 'absent' });
  const seen = new Set();
  let pauses = 0;
  const run = () => {
    for (const _pause of engineOf(database)!.applyInSteps({ type: 'transact', writes } as any)) {
      pauses++;
      seen.add(database.getView().join());
    }
  };
  if (stands) run();
  else expect(run).toThrow('does not exist');
  expect(pauses).toBeGreaterThan(20);
  expect([...seen]).toEqual(['n=0']);
  expect(database.getView()).toEqual([stands ? 'n=30000' : 'n=0']);
});
