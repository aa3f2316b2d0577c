import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EqualityIndex, keyOfCell, keyOfCells } from '../../src/engine/indexes/equality-index.js';
import { IndexCache } from '../../src/engine/indexes/index-cache.js';
import { TableState } from '../../src/engine/table.js';
import { JsonText } from '../../src/engine/values/cell.js';

const lower = (text: string) => text.toLowerCase();

test('keys are equal exactly when texts are', () => {
  const cells = [30, '30', '30.0', true, 'true', new JsonText('[1]'), '', null, undefined];
  expect(cells.map(keyOfCell)).toEqual([30, 30, '30.0', 'true', 'true', '[1]', '', undefined, undefined]);
  expect(keyOfCells(['30'])).toBe(30);
  expect(keyOfCells([30, 'A'], lower)).toBe(keyOfCells(['30', 'a']));
  expect(keyOfCells(['a,b', 'c'])).not.toBe(keyOfCells(['a', 'b,c']));
  expect(keyOfCells([1, null])).toBeUndefined();
});

test('an equality index lists the rows of each key, with writes at the pauses of its build', () => {
  const value = fc.oneof(fc.nat(400), fc.nat(400).map(String), fc.constantFrom('a', 'A', 0.5, true, null));
  const row = fc.record({ a: value, b: fc.constantFrom('x', 'X', 1) }, { requiredKeys: [] });
  const write = fc.tuple(fc.nat(5200), fc.option(row));
  const rounds = fc.array(fc.array(write, { minLength: 100, maxLength: 400 }), { minLength: 4, maxLength: 6 });
  const property = fc.property(fc.subarray(['a', 'b'], { minLength: 1 }), fc.boolean(), rounds, (by, folds, all) => {
    const fold = folds ? lower : undefined;
    const table = new TableState();
    const { store } = table;
    const rows = new Map<number, Record<string, number | string | boolean | null>>();
    const seenKeys = new Set<number | string | undefined>();
    const keyOf = (id: number) => {
      const cells = by.map((column) => rows.get(id)![column]);
      return keyOfCells(cells, fold);
    };
    const put = (id: number, columns: Record<string, number | string | boolean | null>) => {
      rows.set(id, columns);
      store.put(String(id), columns);
      seenKeys.add(keyOf(id));
    };
    for (let id = 0; id < 5000; id++) put(id, { a: id % 3 === 0 ? id % 50 : id, b: 'x' });
    const index = new IndexCache().hold(table, 'key', () => new EqualityIndex(store, by, fold), new Set(), undefined);
    for (const writes of all) {
      index.advance();
      for (const [id, columns] of writes) {
        if (columns) put(id, { ...columns });
        else if (rows.delete(id)) store.delete(String(id));
      }
    }
    expect(index.isBuilding).toBe(false);

    const wanted = new Map([...seenKeys].map((key) => [key, [] as number[]]));
    for (const id of rows.keys()) wanted.get(keyOf(id))!.push(store.slotOf(String(id)));
    wanted.delete(undefined);
    const wrong = [...wanted].filter(
      ([key, slots]) =>
        index.slotsOf(key!).toSorted().join() !== Int32Array.from(slots).toSorted().join() ||
        index.countOf(key!) !== slots.length ||
        !(slots.length > 0 ? slots : [-1]).includes(index.anySlot(key!)),
    );
    expect(wrong).toEqual([]);
  });
  fc.assert(property, { seed: 12, numRuns: 12 });
});
