import { RankedList } from '../order/ranked-list.js';
import { HEAVY_SLICE, type Steps } from '../steps.js';
import { type GroupCondition, type GroupFigure, type GroupSortKey, meetsCondition } from '../totals/group-query.js';
import type { ColumnTotals } from './column-totals.js';
import { compareParts } from './compare-parts.js';
import type { Grouping, KeyPart } from './grouping.js';
import { LiveIndex } from './live-index.js';

export interface GroupOrderSpec {
  /** For each column grouped by, whether it sorts numerically. */
  readonly isNumeric: readonly boolean[];
  readonly orderBy: readonly GroupSortKey[];
  readonly having: readonly GroupCondition[];
}

/** What a group was sorted by when it was placed, so that it can be found after it has changed. */
interface Placed {
  readonly key: readonly KeyPart[];
  readonly figures: readonly (number | null)[];
}

const TOTAL_FIELDS = { COUNT: 'count', SUM: 'sum', AVERAGE: 'average', MIN: 'min', MAX: 'max' } as const;
const BYTES_PER_GROUP = 150;

/**
 * The ids of the groups that meet some conditions, in order. A write only marks its group, and the
 * next read moves it, so a busy group moves once a read and not once a row.
 */
export class GroupOrder extends LiveIndex {
  // A key that went and came back is here under two ids until the old one is moved, so ids break ties.
  readonly list: RankedList = new RankedList((a, b) => this.#compare(this.#placed[a]!, this.#placed[b]!) || a - b);
  readonly #grouping: Grouping;
  readonly #spec: GroupOrderSpec;
  readonly #totals: ReadonlyMap<string, ColumnTotals>;
  readonly #placed: (Placed | undefined)[] = [];
  readonly #changed = new Set<number>();

  /** `totals` must have each column that `spec` names. */
  constructor(grouping: Grouping, spec: GroupOrderSpec, totals: ReadonlyMap<string, ColumnTotals>) {
    super(grouping.store);
    this.#grouping = grouping;
    this.#spec = spec;
    this.#totals = totals;
    for (const column of totals.keys()) this.useColumn(column);
  }

  get bytes(): number {
    return this.#placed.length * BYTES_PER_GROUP;
  }

  /** False once totals that it reads have been dropped. */
  get isUsable(): boolean {
    return [...this.#totals.values()].every((totals) => !totals.isDropped);
  }

  /** Starts the build that brings `list` up to date, unless one is under way. */
  catchUp(): void {
    if (!this.isBuilding) this.startBuild(this.#placeAll());
  }

  protected enter(slot: number): void {
    this.#changed.add(this.#grouping.idAt(slot));
  }

  protected leave(slot: number): void {
    this.enter(slot);
  }

  *#placeAll(): Steps {
    let placedCount = 0;
    while (this.#placed.length < this.#grouping.groups.length || this.#changed.size > 0) {
      while (this.#placed.length < this.#grouping.groups.length) {
        this.#place(this.#placed.push(undefined) - 1);
        if (++placedCount % (HEAVY_SLICE / 4) === 0) yield;
      }
      for (const id of this.#changed) {
        this.#changed.delete(id);
        if (id < this.#placed.length) this.#place(id);
        if (++placedCount % (HEAVY_SLICE / 4) === 0) yield;
      }
    }
  }

  #place(id: number): void {
    if (this.#placed[id]) this.list.remove(id);
    this.#placed[id] = undefined;
    const group = this.#grouping.groups[id];
    if (!group || !this.#spec.having.every((condition) => meetsCondition(condition, this.#figure(id, condition))))
      return;
    this.#placed[id] = { key: group.key, figures: this.#spec.orderBy.map((key) => this.#figure(id, key)) };
    this.list.insert(id);
  }

  #figure(id: number, { total = 'COUNT', column }: GroupFigure): number | null {
    if (column === undefined) return this.#grouping.groups[id]!.count;
    return this.#totals.get(column)!.of(id)[TOTAL_FIELDS[total]];
  }

  #compare(a: Placed, b: Placed): number {
    const { orderBy, isNumeric } = this.#spec;
    for (let at = 0; at < orderBy.length; at++) {
      const order = compareParts(a.figures[at]!, b.figures[at]!, true, orderBy[at]!.ascending ? 1 : -1);
      if (order !== 0) return order;
    }
    for (let at = 0; at < isNumeric.length; at++) {
      const order = compareParts(a.key[at]!, b.key[at]!, isNumeric[at]!);
      if (order !== 0) return order;
    }
    return 0;
  }
}
