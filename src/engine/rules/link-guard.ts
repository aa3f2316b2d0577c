import type { Meter } from '../computed/meter.js';
import { type RowFinder, inInsertionOrder, onlySlot } from '../computed/row-finder.js';
import { Watcher } from '../computed/watcher.js';
import type { Link } from '../definitions/links.js';
import { quote } from '../errors.js';
import type { EqualityKey } from '../indexes/equality-key.js';
import type { Breach } from './constraint.js';

/** A parent that was deleted or may have a new key, and whose children have yet to be dealt with. */
export interface Departure {
  readonly guard: LinkGuard;
  /** The key that its children know it by. */
  readonly key: EqualityKey | undefined;
  readonly rowId: string;
  /** Tells the parent from a later row with its id or its slot. */
  readonly arrival: number;
}

/** A parent's hold on a key that it may share for a while, as when a commit swaps two. Rows are by arrival. */
interface Claim {
  readonly parent: number;
  readonly key: EqualityKey;
  /** Later claims have higher numbers. A parent that needed none comes before all. */
  readonly number: number;
}

const NO_CHILDREN = new Int32Array(0);

/**
 * Notes the parents that leave a link's children behind, and tells whose children those are. A child
 * belongs to the parent that it followed to its key, or else to the one that has had the key longest.
 */
export class LinkGuard {
  /** Its place among the family's links. */
  readonly rank: number;
  readonly link: Link;
  readonly children: RowFinder;
  readonly parents: RowFinder;
  /** The keys that these parents pass through, as their columns change one by one, don't count. */
  readonly #departing = new Set<number>();
  readonly #claimByParent = new Map<number, Claim>();
  readonly #claimByChild = new Map<number, Claim>();
  #claimCount = 0;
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
    const columns = link.parent.columns ?? [];
    const isComputed = columns.some((column) => store.columns.get(column)?.kind === 'computed');
    const depart = (slot: number, key: EqualityKey | undefined): void => {
      const arrival = store.arrivals[slot]!;
      if (this.#departing.has(arrival)) return;
      this.#departing.add(arrival);
      onDeparture({ guard: this, key, rowId: store.rowIdAt(slot), arrival });
    };
    const afterWrite = (slot: number, isNew: boolean): void => {
      if (isNew && (isComputed || this.#isShared(parents.keyAt(slot)))) depart(slot, undefined);
    };
    const beforeWrite = (slot: number): void => depart(slot, parents.keyAt(slot));
    new Watcher(store, columns, beforeWrite, link.parent.columns && afterWrite);
  }

  get hasRestricted(): boolean {
    return this.#restricted.length > 0;
  }

  /** The parent's slot, or -1 if it has been deleted. */
  slotOfParent({ rowId, arrival }: Departure): number {
    const { store } = this.parents;
    const slot = store.slotOf(rowId);
    return slot >= 0 && store.arrivals[slot] === arrival ? slot : -1;
  }

  /** Accepts the parent's present key, and gives the children that it has left, in insertion order. */
  settle(departure: Departure, parent: number, meter: Meter): Int32Array {
    const { key, arrival } = departure;
    const newKey = parent < 0 ? undefined : this.parents.keyAt(parent);
    this.#departing.delete(arrival);
    if (newKey === key) return NO_CHILDREN;
    const left = key === undefined ? NO_CHILDREN : this.#childrenOf(arrival, key, meter);
    if (newKey !== undefined && (this.#departing.size > 0 || this.#isShared(newKey)))
      this.#claimByParent.set(arrival, { parent: arrival, key: newKey, number: ++this.#claimCount });
    else this.#claimByParent.delete(arrival);
    return left;
  }

  /** The child has followed this parent to its new key. */
  noteMove(slot: number, { arrival }: Departure): void {
    const [child, claim] = [this.children.store.arrivals[slot]!, this.#claimByParent.get(arrival)];
    if (claim) this.#claimByChild.set(child, claim);
    else this.#claimByChild.delete(child);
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
      if (key === undefined || breaches.length === most) break;
      const holder = onlySlot(parents, key);
      if (seen.has(key) || children.countOf(key) === 0 || (holder >= 0 && parents.store.rowIdAt(holder) === rowId))
        continue;
      seen.add(key);
      const { store } = children;
      const slot = children.slotsOf(key).reduce((a, b) => (store.arrivals[a]! < store.arrivals[b]! ? a : b));
      const message: Breach['message'] = ({ subject, mayName }) => {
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
    if (this.#departing.size > 0) this.#departing.clear();
    if (this.#claimByParent.size > 0) this.#claimByParent.clear();
    if (this.#claimByChild.size > 0) this.#claimByChild.clear();
    if (this.#restricted.length > 0) this.#restricted = [];
  }

  #isShared(key: EqualityKey | undefined): boolean {
    return key !== undefined && this.parents.countOf(key) > 1;
  }

  #childrenOf(parent: number, key: EqualityKey, meter: Meter): Int32Array {
    const { children, parents } = this;
    const count = children.countOf(key);
    if (count === 0) return NO_CHILDREN;
    meter.spend(count + parents.countOf(key));
    const numberOf = (arrival: number): number => this.#claimByParent.get(arrival)?.number ?? 0;
    const wasFirst = !parents.slotsOf(key).some((slot) => {
      const other = parents.store.arrivals[slot]!;
      return !this.#departing.has(other) && numberOf(other) < numberOf(parent);
    });
    const own = children.slotsOf(key).filter((slot) => {
      const claim = this.#claimByChild.get(children.store.arrivals[slot]!);
      return claim?.key === key && this.#claimByParent.get(claim.parent) === claim ? claim.parent === parent : wasFirst;
    });
    return inInsertionOrder(children.store, own);
  }
}
