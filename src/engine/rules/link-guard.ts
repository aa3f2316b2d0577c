import { type RowFinder, inInsertionOrder, onlySlot } from '../computed/row-finder.js';
import { Watcher } from '../computed/watcher.js';
import type { Link } from '../definitions/links.js';
import { quote } from '../errors.js';
import type { EqualityKey } from '../indexes/equality-key.js';
import type { Breach } from './constraint.js';

/** A parent that was deleted, or has left its key. */
export interface Departure {
  readonly guard: LinkGuard;
  readonly key: EqualityKey;
  readonly rowId: string;
  /** Tells the parent from a later row with its id or its slot. */
  readonly arrival: number;
}

/** Notes the parents that leave a link's children behind, and tells whose children those are. */
export class LinkGuard {
  /** Its place among the family's links. */
  readonly rank: number;
  readonly link: Link;
  readonly children: RowFinder;
  readonly parents: RowFinder;
  // A commit may give two parents one key for a while, as when it swaps them. Rows are by arrival.
  readonly #cameSecond = new Set<number>();
  readonly #parentOfMoved = new Map<number, number>();
  #restricted: Departure[] = [];

  constructor(
    rank: number,
    link: Link,
    children: RowFinder,
    parents: RowFinder,
    onDeparture: (departure: Departure) => void,
  ) {
    this.rank = rank;
    this.link = link;
    this.children = children;
    this.parents = parents;
    const { store } = parents;
    const before = (slot: number): void => {
      const key = parents.keyAt(slot);
      if (key === undefined || children.countOf(key) === 0) return;
      onDeparture({ guard: this, key, rowId: store.rowIdAt(slot), arrival: store.arrivals[slot]! });
    };
    const after = (slot: number): void => {
      const key = parents.keyAt(slot);
      if (key !== undefined && parents.countOf(key) > 1) this.#cameSecond.add(store.arrivals[slot]!);
    };
    new Watcher(store, link.parent.columns ?? [], before, link.parent.columns && after);
  }

  /** The parent's slot, or -1 if it has been deleted. */
  slotOfParent({ rowId, arrival }: Departure): number {
    const { store } = this.parents;
    const slot = store.slotOf(rowId);
    return slot >= 0 && store.arrivals[slot] === arrival ? slot : -1;
  }

  /** In insertion order. */
  childrenLeftBy({ key, arrival }: Departure): Int32Array {
    const { store } = this.children;
    const slots = inInsertionOrder(store, this.children.slotsOf(key));
    if (this.parents.countOf(key) === 0) return slots;
    const wasFirst = !this.#cameSecond.has(arrival);
    return slots.filter((slot) => {
      const parent = this.#parentOfMoved.get(store.arrivals[slot]!);
      return parent === undefined ? wasFirst : parent === arrival;
    });
  }

  /** The child has followed this parent to its new key. */
  noteMove(slot: number, { arrival }: Departure): void {
    this.#parentOfMoved.set(this.children.store.arrivals[slot]!, arrival);
  }

  restrict(departure: Departure): void {
    this.#restricted.push(departure);
  }

  /** For each restricted parent that has not come back, the first child that still points to it. */
  breaches(most: number): Breach[] {
    const { link, children, parents } = this;
    const breaches: Breach[] = [];
    const seen = new Set<EqualityKey>();
    for (const { key, rowId } of this.#restricted) {
      if (breaches.length === most) break;
      const holder = onlySlot(parents, key);
      if (seen.has(key) || children.countOf(key) === 0 || (holder >= 0 && parents.store.rowIdAt(holder) === rowId))
        continue;
      seen.add(key);
      const { store } = children;
      const slot = children.slotsOf(key).reduce((a, b) => (store.arrivals[a]! < store.arrivals[b]! ? a : b));
      const message: Breach['message'] = (subject, mayName) => {
        const parent = mayName(link.parent.table, parents.store.slotOf(rowId))
          ? `row ${quote(rowId)} of table ${quote(link.parent.table)}`
          : 'its parent';
        return `${subject} still points to ${parent} through link ${quote(link.name)}, so that row cannot go or change its key.`;
      };
      breaches.push({
        constraint: link.name,
        table: link.child.table,
        store,
        slot,
        columns: link.child.columns,
        message,
      });
    }
    return breaches;
  }

  /** Ends a commit. */
  forget(): void {
    if (this.#cameSecond.size > 0) this.#cameSecond.clear();
    if (this.#parentOfMoved.size > 0) this.#parentOfMoved.clear();
    if (this.#restricted.length > 0) this.#restricted = [];
  }
}
