import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyChange } from '../../src/client/index.js';
import { diffWindows } from '../../src/engine/window/diff-windows.js';

const NOTHING = { reset: false, removed: [], inserted: [], updated: [] };

test("it turns any window into any other by the engine's difference, and leaves its input alone", () => {
  const row = fc.record({ rowId: fc.constantFrom(...'abcdefgh'.split('')), columns: fc.record({ n: fc.nat(1) }) });
  const window = fc.uniqueArray(row, { selector: ({ rowId }) => rowId });
  const stateOf = (rows, count): any => ({ rows, count, version: 1 });
  fc.assert(
    fc.property(window, window, fc.boolean(), (before, after, isReset) => {
      const change = diffWindows(isReset ? undefined : stateOf(before, 8), stateOf(after, 9))!;
      expect(applyChange(Object.freeze(before), change)).toEqual(after);
    }),
    { seed: 8, numRuns: 500 },
  );
});

test('rows that only shift keep their identity', () => {
  const rows = [{ line: 'a' }, { line: 'b' }];
  expect(applyChange(rows, { ...NOTHING, removed: [0] })[0]).toBe(rows[1]);
});

test.each([{ removed: [2] }, { inserted: [{ index: 3, row: 'c' }] }, { updated: [{ index: 2, row: 'c' }] }])(
  'a change from another window is refused: %j',
  (part) => {
    expect(() => applyChange(['a', 'b'], { ...NOTHING, ...part })).toThrow('does not fit');
  },
);

test.each([undefined, { ...NOTHING, updated: undefined }, { ...NOTHING, inserted: [{ row: 'a' }] }])(
  'an event that lacks a field is refused: %j',
  (change: any) => {
    expect(() => applyChange([], change)).toThrow('selects reset, removed, inserted { index row } and updated');
  },
);
