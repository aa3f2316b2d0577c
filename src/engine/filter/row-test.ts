export type RowPredicate = (slot: number) => boolean;

/** Some of a table's rows, to be read a range of slots at a time. */
export interface RowList {
  /** Lets a test read a column straight through, with no list of slots first. */
  readonly isWholeTable?: boolean;
  /** Writes its slots from `from` up to `to` into `slots`, ascending, and returns their number. */
  listSlots(from: number, to: number, slots: Int32Array): number;
}

/** A test of rows: one at a time for writes, and a list at a time for scans. */
export interface RowTest {
  holds(slot: number): boolean;
  /** Those of `rows` that pass. It is for one scan, and what it learns on the way goes with it. */
  among(rows: RowList): RowList;
}

export function rowTest(holds: RowPredicate): RowTest {
  return {
    holds,
    among: (rows) => ({ listSlots: (from, to, slots) => keepWhere(slots, rows.listSlots(from, to, slots), holds) }),
  };
}

/** Moves those of the first `count` slots that pass to the front, and returns their number. */
export function keepWhere(slots: Int32Array, count: number, holds: RowPredicate): number {
  let kept = 0;
  for (let at = 0; at < count; at++) if (holds(slots[at]!)) slots[kept++] = slots[at]!;
  return kept;
}
