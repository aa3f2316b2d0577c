import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IntervalTree } from '../../src/engine/indexes/routes/interval-tree.js';
import { SlotSet } from '../../src/engine/indexes/slot-set.js';
import { RankedList } from '../../src/engine/order/ranked-list.js';
import { SlotMap } from '../../src/engine/totals/slot-map.js';
import { randomFrom, seeded } from '../support/arbitraries.js';

test('an interval tree finds exactly the intervals that contain a point', () => {
  const end = fc.oneof(fc.nat(20), fc.constantFrom(-Infinity, Infinity));
  const steps = fc.array(fc.tuple(end, end, fc.option(fc.nat(), { freq: 2 }), fc.nat(20)), { size: 'large' });
  const property = fc.property(steps, (all) => {
    const tree = new IntervalTree<number>();
    const kept: any[] = [];
    for (const [id, [lowest, highest, removed, point]] of all.entries()) {
      kept.push({ id, lowest, highest });
      tree.add(kept.at(-1), id);
      if (removed !== null) tree.remove(kept.splice(removed % kept.length, 1)[0]);
      const found: number[] = [];
      tree.visitAt(point, (item) => found.push(item));
      const wanted = kept.filter((each) => each.lowest <= point && point <= each.highest);
      expect(found.toSorted((a, b) => a - b)).toEqual(wanted.map((each) => each.id));
    }
  });
  fc.assert(property, seeded(60));
});

test('a slot set, a slot map and a ranked list equal plain ones as they grow large and shrink again', () => {
  const random = randomFrom(5);
  const table = { slotCount: 3000 };
  const [set, map, list] = [new SlotSet(table), new SlotMap(table, 0), new RankedList((a, b) => a - b)];
  const plain = new Map<number, number>();
  const sizes: number[] = [];
  for (const target of [40, 900, 10, 400]) {
    while (plain.size !== target) {
      const slot = plain.size < target ? random(table.slotCount++) : [...plain.keys()][random(plain.size)];
      expect(set.has(slot)).toBe(plain.has(slot));
      if (plain.delete(slot)) {
        set.remove(slot);
        map.delete(slot);
        list.remove(slot);
      } else {
        plain.set(slot, random(99));
        set.add(slot);
        map.set(slot, plain.get(slot)!);
        list.insert(slot);
      }
    }
    const sorted = [...plain.keys()].toSorted((a, b) => a - b);
    const slots = new Int32Array(set.count);
    expect([...slots.subarray(0, set.listSlots(700, 2501, slots))]).toEqual(
      sorted.filter((slot) => slot >= 700 && slot <= 2500),
    );
    expect(sorted.map((slot) => [map.get(slot), list.positionOf(slot)])).toEqual(
      sorted.map((slot, at) => [plain.get(slot), at]),
    );
    sizes.push(set.bytes);
  }
  expect(sizes[2]).toBeLessThan(sizes[1] / 3);
});
