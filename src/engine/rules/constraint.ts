import type { Meter } from '../computed/meter.js';
import { inInsertionOrder } from '../computed/row-finder.js';
import type { StaleRows } from '../computed/stale-rows.js';
import type { Steps } from '../steps.js';
import type { RowStore } from '../storage/row-store.js';

/** A broken rule, as its caller may be told of it. */
export interface Violation {
  /** The name of the key, check or link; or `required` or `type`. Empty where the caller may not read the table. */
  constraint: string;
  table: string;
  /** Empty where the caller may not see the row. */
  rowId: string;
  columns: string[];
  message: string;
}

/** Whether the caller may be told of a row. */
export type MayName = (table: string, slot: number) => boolean;

/** How a message may name things for its caller. */
export interface Wording {
  /** The row that breaks the rule. */
  readonly subject: string;
  /** The rule's columns. */
  readonly columns: string;
  readonly mayName: MayName;
}

/** A row that breaks a rule. */
export interface Breach {
  readonly constraint: string;
  readonly table: string;
  readonly store: RowStore;
  readonly slot: number;
  readonly columns: readonly string[];
  /** The definer's own words, which every caller gets. */
  readonly ownMessage?: string | undefined;
  /** It shows no cell, since the caller may be barred from it. */
  message(wording: Wording): string;
}

/** A rule that rows must meet when a commit ends. */
export interface Constraint {
  readonly store: RowStore;
  /** The rows that may have come to break it. */
  readonly stale: StaleRows;
  readonly workPerRow: number;
  /** Gives the test for one pass. `suspects` are the rows to be tested; undefined stands for all. */
  tester(suspects: readonly number[] | undefined): (slot: number) => boolean;
  /** For a row that the latest test found. */
  breachAt(slot: number): Breach;
}

/** The first `most` rows, in insertion order, that break the rule: among all, or among those that may have changed. */
export function* findBreaches(constraint: Constraint, meter: Meter, most: number, inAll: boolean): Steps<Breach[]> {
  const { store, stale, workPerRow } = constraint;
  if (stale.hasLinkedChanges) yield* stale.followLinks(meter, workPerRow);
  const taken = stale.take();
  const suspects = inAll ? undefined : taken;
  const breaks = constraint.tester(suspects);
  let found: number[] = [];
  for (let at = 0; at < (suspects?.length ?? store.slotCount); at++) {
    const slot = suspects ? suspects[at]! : at;
    if (store.arrivals[slot] === 0) continue;
    const isBroken = meter.evaluate(breaks, slot, workPerRow) === true;
    if (isBroken && found.push(slot) > most + 1024) found = inInsertionOrder(store, found).slice(0, most);
    if (meter.isPauseDue) yield;
  }
  return inInsertionOrder(store, found)
    .slice(0, most)
    .map((slot) => constraint.breachAt(slot));
}
