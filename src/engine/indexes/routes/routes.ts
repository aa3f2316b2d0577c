import type { Anchor, ValueAnchor } from '../../filter/anchors.js';
import type { Column } from '../../storage/column.js';
import type { RowStore } from '../../storage/row-store.js';
import { equalityIndexKey } from '../equality-index.js';
import type { FilteredRows } from '../filtered-rows.js';
import { RangeRouter, type Router, ValueRouter } from './routers.js';

/** Building an equality index costs about as much as this many scans. */
const ANCHORS_WORTH_AN_INDEX = 16;
/** A write under a value reaches all its selections, so beyond this many they are no longer light. */
const MOST_LIGHT_UNDER_A_VALUE = 1000;

interface Route {
  readonly column: Column;
  readonly router: Router<FilteredRows>;
  anchorCount: number;
}

/** For a `ValueAnchor`, also the key of the `EqualityIndex` that has its rows. */
export function routeKeyOf(anchor: Anchor): string {
  if (anchor.kind !== 'values') return `${anchor.kind} ${anchor.column}`;
  return equalityIndexKey([anchor.column], anchor.fold !== undefined);
}

/** Takes each write to those of a table's anchored selections that the row is under, and to no others. */
export class Routes {
  readonly #store: RowStore;
  readonly #byKey = new Map<string, Route>();
  /** The write that is being passed on. Keeping it here spares each write a closure. */
  #slot = 0;
  #isWhole = false;
  #isDone = false;
  #round = 0;

  constructor(store: RowStore) {
    this.#store = store;
  }

  /** Whether so many selections look up one column that its equality index pays. */
  isPopular(routeKey: string): boolean {
    return (this.#byKey.get(routeKey)?.anchorCount ?? 0) >= ANCHORS_WORTH_AN_INDEX;
  }

  /** The most selections under any one of the anchor's values. */
  crowdAt(anchor: ValueAnchor): number {
    const router = this.#byKey.get(routeKeyOf(anchor))?.router;
    return router instanceof ValueRouter ? router.crowdAt(anchor) : 0;
  }

  /** Returns whether the selection is light: it adds nothing to the cost of most writes. */
  add(selection: FilteredRows, anchors: readonly Anchor[]): boolean {
    let isLight = true;
    for (const anchor of anchors) {
      const key = routeKeyOf(anchor);
      const route = this.#byKey.get(key) ?? this.#open(key, anchor);
      isLight &&= route.anchorCount > 0 && anchor.kind === 'values' && this.crowdAt(anchor) < MOST_LIGHT_UNDER_A_VALUE;
      route.anchorCount++;
      route.router.add(anchor, selection);
    }
    return isLight;
  }

  remove(selection: FilteredRows, anchors: readonly Anchor[]): void {
    for (const anchor of anchors) {
      const key = routeKeyOf(anchor);
      const route = this.#byKey.get(key)!;
      route.router.remove(anchor, selection);
      if (--route.anchorCount > 0) continue;
      this.#byKey.delete(key);
      this.#store.columns.release(route.column);
    }
  }

  /** Tells the selections under the row's present cells that it is about to be written, or has been. */
  pass(slot: number, isWhole: boolean, isDone: boolean): void {
    if (this.#byKey.size === 0) return;
    this.#slot = slot;
    this.#isWhole = isWhole;
    this.#isDone = isDone;
    this.#round++;
    for (const { column, router } of this.#byKey.values()) router.visitAt(column.cell(slot), this.#tell);
  }

  readonly #tell = (selection: FilteredRows): void => {
    // With an `or`, a row can be under several anchors of one selection.
    if (selection.toldInRound === this.#round) return;
    selection.toldInRound = this.#round;
    if (this.#isDone) selection.afterWrite(this.#slot, this.#isWhole);
    else selection.beforeWrite(this.#slot, this.#isWhole);
  };

  #open(key: string, anchor: Anchor): Route {
    const router: Router<FilteredRows> =
      anchor.kind === 'values' ? new ValueRouter(anchor.fold) : new RangeRouter(anchor.kind);
    const route = { column: this.#store.columns.acquire(anchor.column), router, anchorCount: 0 };
    this.#byKey.set(key, route);
    return route;
  }
}
