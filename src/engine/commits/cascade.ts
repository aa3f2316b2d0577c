import { type Meter, workOfDelete, workOfUpdate } from '../computed/meter.js';
import type { DefinedTable } from '../defined-table.js';
import { nameLink } from '../definitions/links.js';
import { limitExceeded } from '../errors.js';
import type { Family } from '../rules/family.js';
import type { Departure } from '../rules/link-guard.js';
import type { Steps } from '../steps.js';
import type { CellChange } from '../storage/row-store.js';

/** Keys that are computed, or that are links themselves, can keep changing one another. */
const MOST_KEY_CHANGES_OF_A_ROW = 100;

export interface CascadeOptions {
  readonly meter: Meter;
  /** Gives a table, ready to be written. */
  readonly open: (table: string) => DefinedTable;
  /** Whether children stay where another parent has their key, as when a table's rows are replaced. */
  readonly sparesHeldKeys: boolean;
}

/** Deals with the children of parents that have gone or changed their key, and with theirs in turn. */
export function* cascade(family: Family, options: CascadeOptions): Steps {
  const { meter } = options;
  const keyChanges = new Map<string, number>();
  for (;;) {
    if (family.plan.hasComputedKeys) yield* family.catchUp(meter);
    const { departures } = family;
    if (departures.length === 0) return;
    family.departures = [];
    // Computed keys change in the order of slots, which differs between servers.
    departures.sort((a, b) => a.guard.rank - b.guard.rank || a.arrival - b.arrival);
    for (const departure of departures) {
      const parent = departure.guard.slotOfParent(departure);
      const children = departure.guard.settle(departure, parent, meter);
      if (children.length > 0 && parent >= 0) countKeyChange(departure, keyChanges);
      if (children.length > 0) yield* act(departure, parent, children, options);
      meter.spend(1);
      if (meter.isPauseDue) yield;
    }
  }
}

/** `parent` is the parent's slot, or -1 if it has been deleted. */
function* act(departure: Departure, parent: number, children: Int32Array, options: CascadeOptions): Steps {
  const { meter, open, sparesHeldKeys } = options;
  const { guard, key } = departure;
  const { link, parents } = guard;
  if (parent < 0 && sparesHeldKeys && parents.countOf(key!) > 0) return;
  const action = parent < 0 ? link.onDelete : link.onUpdate;
  if (action === 'RESTRICT') guard.restrict(departure);
  if (action === 'NONE' || action === 'RESTRICT') return;

  const { store } = open(link.child.table);
  const follows = action === 'CASCADE' && parent >= 0;
  const changes = link.child.columns.map((column, at): CellChange => [
    column,
    follows ? parents.store.columns.get(link.parent.columns![at]!)!.cell(parent) : undefined,
  ]);
  const work = workOfUpdate(changes);
  meter.expect(children.length * work);
  for (const slot of children) {
    if (action === 'CASCADE' && parent < 0) {
      meter.spend(workOfDelete(store, slot));
      store.deleteAt(slot);
    } else {
      meter.spend(work);
      for (const [column, cell] of changes) meter.makeCell(cell, store.columns.get(column)?.cell(slot), true);
      store.update(slot, changes);
      if (follows) guard.noteMove(slot, departure);
    }
    if (meter.isPauseDue) yield;
  }
}

function countKeyChange({ guard, arrival }: Departure, counts: Map<string, number>): void {
  const id = `${guard.rank} ${arrival}`;
  counts.set(id, (counts.get(id) ?? 0) + 1);
  if (counts.get(id)! <= MOST_KEY_CHANGES_OF_A_ROW) return;
  throw limitExceeded(
    'maxWork',
    `${nameLink(guard.link.child.table, guard.link)} keeps changing a key, and its cascade would never end. Change its onUpdate.`,
  );
}
