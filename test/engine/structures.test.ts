import fc from 'fast-check';
import { expect, test } from 'vitest';
import { radixSort } from '../../src/engine/order/radix-sort.js';
import { rankTexts } from '../../src/engine/order/rank-texts.js';
import { RankedList } from '../../src/engine/order/ranked-list.js';
import { runNow } from '../../src/engine/steps.js';
import { RowIds } from '../../src/engine/storage/row-ids.js';
import { StringTable } from '../../src/engine/storage/string-table.js';
import { ExactSum } from '../../src/engine/totals/exact-sum.js';
import { compareText, comparerTo } from '../../src/engine/values/text.js';
import { diffWindows } from '../../src/engine/window/diff-windows.js';
import { seeded } from '../support/arbitraries.js';
import { replay } from '../support/graphql-clients.js';
import { byCodePoint, exactSum } from '../support/model.js';

const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
const unit = fc.constantFrom('\0', 'a', 'b', '\ud83d', '\ude80', '\ue000', '\uffff');
const trickyText = fc.array(unit, { maxLength: 8 }).map((units) => units.join(''));

test('a ranked list with tiny blocks equals a sorted array', () => {
  const property = fc.property(
    fc.uniqueArray(fc.nat(60)),
    fc.array(fc.nat(60), { size: 'large' }),
    (initial, toggled) => {
      const list = new RankedList((a, b) => a - b, 4);
      let array = initial.toSorted((a, b) => a - b);
      list.fill(Int32Array.from(array));
      for (const item of toggled) {
        if (array.includes(item)) list.remove(item);
        else list.insert(item);
        array = array.includes(item)
          ? array.filter((other) => other !== item)
          : [...array, item].toSorted((a, b) => a - b);
        expect([Array.from(list.slice(item >> 1, item)), list.countWhile((other) => other < item), list.last]).toEqual([
          array.slice(item >> 1, item),
          array.filter((other) => other < item).length,
          array.at(-1),
        ]);
      }
      expect(Array.from(list.slice(0, Infinity))).toEqual(array);
    },
  );
  fc.assert(property, seeded(100));
});

test('the radix sort is a stable sort, with NaN last', () => {
  const keysOf = (key) =>
    fc.array(fc.oneof({ arbitrary: key, weight: 9 }, fc.constantFrom(NaN, 0, -0)), { size: 'medium' });
  const wide = fc.constantFrom(2 ** 32 - 2, 2 ** 32 - 1, 2 ** 32, 2 ** 31, 1);
  const property = fc.property(
    fc.oneof(keysOf(finite), keysOf(fc.integer()), keysOf(fc.nat(5)), keysOf(wide)),
    (keys: any[]) => {
      const items = Int32Array.from(keys.keys());
      runNow(radixSort(items, (from, to, run) => run.set(keys.slice(from, to))));
      const rank = (at) => (Number.isNaN(keys[at]) ? Infinity : keys[at]);
      expect([...items]).toEqual(
        [...keys.keys()].toSorted((a, b) => Number(rank(a) > rank(b)) - Number(rank(a) < rank(b))),
      );
    },
  );
  fc.assert(property, seeded(400));
});

test('texts compare by code point, lone surrogates included', () => {
  const property = fc.property(trickyText, trickyText, trickyText, (prefix, a, b) => {
    const expected = Math.sign(byCodePoint(prefix + a, prefix + b));
    expect(Math.sign(compareText(prefix + a, prefix + b))).toBe(expected);
    expect(Math.sign(comparerTo(prefix + b)(prefix + a))).toBe(expected);
  });
  fc.assert(property, seeded(3000));
});

test('ranks of texts follow their order, and equal texts share one', () => {
  const property = fc.property(trickyText, fc.array(trickyText, { minLength: 600, maxLength: 900 }), (prefix, ends) => {
    const texts = ends.map((end) => prefix + end);
    const distinct = [...new Set(texts)].toSorted(byCodePoint);
    expect([...runNow(rankTexts(texts))]).toEqual(texts.map((text) => distinct.indexOf(text)));
  });
  fc.assert(property, seeded(20));
});

test('a string table equals a map under churn, and reuses its codes', () => {
  const property = fc.property(fc.array(fc.nat(40).map(String), { size: 'large' }), (toggled) => {
    const [table, codes] = [new StringTable(), new Map<string, number>()];
    for (const text of toggled) {
      if (codes.has(text)) table.remove(codes.get(text)!);
      if (!codes.delete(text)) codes.set(text, table.intern(text));
    }
    for (let key = 0; key <= 40; key++) expect(table.find(String(key))).toBe(codes.get(String(key)) ?? -1);
    expect(table.texts.length).toBeLessThanOrEqual(41);
  });
  fc.assert(property, seeded(200));
});

test('row ids equal a map under churn, whether they are kept as numbers or as texts', () => {
  const id = fc.oneof(
    fc.nat(40).map((n) => String(n * 30 + 500)),
    fc.constantFrom('', '0', '00', '07', '-1', '1.0', 'a', '999999999', '4294967296'),
  );
  const property = fc.property(fc.array(fc.tuple(id, fc.boolean()), { size: 'large' }), (steps) => {
    const [ids, slots] = [new RowIds(), new Map<string, number>()];
    for (const [text, removes] of steps) {
      expect(ids.find(text)).toBe(slots.get(text) ?? -1);
      if (!slots.has(text)) slots.set(text, ids.claim(text));
      else if (!removes) expect(ids.claim(text)).toBe(slots.get(text));
      else {
        ids.remove(slots.get(text)!);
        slots.delete(text);
      }
    }
    const copy = ids.clone();
    expect([copy.size, ...[...slots.values()].map((slot) => copy.idAt(slot))]).toEqual([slots.size, ...slots.keys()]);
  });
  fc.assert(property, seeded(100));
});

test('a sum is exact, whatever was added and removed', () => {
  const number = fc.oneof(
    finite,
    fc.constantFrom(2 ** 53, 1, 2 ** -53, -1, 5e-324, 2 ** -106, Number.MAX_VALUE, -Number.MAX_VALUE, 0.1),
  );
  const property = fc.property(fc.array(number), fc.array(number), (kept, removed) => {
    const sum = new ExactSum();
    for (const value of [...removed, ...kept, ...removed.map((value) => -value)]) sum.add(value);
    expect(sum.value()).toBe(exactSum(kept));
  });
  fc.assert(property, seeded(1500));
});

test('a difference rebuilds the window, and never resends an unchanged row that could have stayed', () => {
  const row = fc.record({ rowId: fc.nat(9).map(String), columns: fc.record({ v: fc.nat(1) }) });
  const window = fc
    .uniqueArray(row, { selector: ({ rowId }) => rowId })
    .map((rows): any => ({ rows, count: 10, version: 1 }));
  const longestCommon = (a, b) => {
    if (a.length === 0 || b.length === 0) return 0;
    if (a[0] === b[0]) return 1 + longestCommon(a.slice(1), b.slice(1));
    return Math.max(longestCommon(a.slice(1), b), longestCommon(a, b.slice(1)));
  };
  const property = fc.property(window, window, (before, after) => {
    const change = diffWindows(before, after);
    expect(replay([diffWindows(undefined, before), ...(change ? [change] : [])])).toEqual(after.rows);
    const [old, now] = [before, after].map(({ rows }) => rows.map((each) => JSON.stringify(each)));
    expect((change?.inserted.length ?? 0) + (change?.updated.length ?? 0)).toBe(now.length - longestCommon(old, now));
  });
  fc.assert(property, seeded(300));
});
