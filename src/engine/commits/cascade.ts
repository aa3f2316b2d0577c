import { CELL_WRITE_WORK, type Meter, ROW_WRITE_WORK } from '../computed/meter.js';
import type { DefinedTable } from '../defined-table.js';
import { nameLink } from '../definitions/links.js';
import { limitExceeded } from '../errors.js';
import type { Family } from '../rules/family.js';
import type { Departure } from '../rules/link-guard.js';
import type { Steps } from '../steps.js';
import type { CellChange } from '../storage/row-store.js';

/** Only computed keys can keep changing one another. */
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
  const keyChanges = new Map<string, number>();
  for (;;) {
    if (family.plan.hasComputedKeys) yield* family.catchUp(options.meter);
    const { departures } = family;
    if (departures.length === 0) return;
    family.departures = [];
    for (const departure of family.plan.hasComputedKeys ? inFixedOrder(departures) : departures) {
      if (family.plan.hasComputedKeys) countKeyChange(departure, keyChanges);
      yield* followDeparture(departure, options);
    }
  }
}

function* followDeparture(departure: Departure, { meter, open, sparesHeldKeys }: CascadeOptions): Steps {
  const { guard, key } = departure;
  const { link, parents, children } = guard;
  const parent = guard.slotOfParent(departure);
  if (parent >= 0 ? parents.keyAt(parent) === key : sparesHeldKeys && parents.countOf(key) > 0) return;
  const action = parent < 0 ? link.onDelete : link.onUpdate;
  if (action === 'RESTRICT') guard.restrict(departure);
  if (action === 'NONE' || action === 'RESTRICT') return;

  const work = ROW_WRITE_WORK + link.child.columns.length * CELL_WRITE_WORK;
  meter.expect(children.countOf(key) * work);
  meter.spend(children.countOf(key));
  const { store } = open(link.child.table);
  const follows = action === 'CASCADE' && parent >= 0;
  const changes = link.child.columns.map((column, at): CellChange => [
    column,
    follows ? parents.store.columns.get(link.parent.columns![at]!)!.cell(parent) : undefined,
  ]);
  for (const slot of guard.childrenLeftBy(departure)) {
    meter.spend(work);
    if (action === 'CASCADE' && parent < 0) {
      store.deleteAt(slot);
    } else {
      for (const [column, cell] of changes) meter.makeCell(cell, store.columns.get(column)?.cell(slot), true);
      store.update(slot, changes);
      if (follows) guard.noteMove(slot, departure);
    }
    if (meter.isPauseDue) yield;
  }
}

/** Computed keys change in the order of slots, which differs between servers. */
function inFixedOrder(departures: Departure[]): Departure[] {
  return departures.sort((a, b) => a.guard.rank - b.guard.rank || a.arrival - b.arrival);
}

function countKeyChange({ guard, arrival }: Departure, counts: Map<string, number>): void {
  const id = `${guard.rank} ${arrival}`;
  counts.set(id, (counts.get(id) ?? 0) + 1);
  if (counts.get(id)! <= MOST_KEY_CHANGES_OF_A_ROW) return;
  throw limitExceeded(
    'maxWork',
    `${nameLink(guard.link.child.table, guard.link)} keeps changing a computed key, and its cascade would never end. Change its onUpdate.`,
  );
}
