import { compareParts } from '../indexes/compare-parts.js';
import { keyOfCell } from '../indexes/equality-key.js';
import type { KeyPart } from '../indexes/grouping.js';
import type { Selection } from '../indexes/selection.js';
import { type Comparator, RankedList } from '../order/ranked-list.js';
import type { Column } from '../storage/column.js';
import { SlotMap } from '../totals/slot-map.js';
import { type Branch, shownPart } from './branch.js';
import type { Bucket, Buckets } from './buckets.js';
import { BudgetedIndex, type RequireMemory } from './budgeted-index.js';
import type { GroupTree } from './group-tree.js';
import type { Level } from './levels.js';

/** The rows of one group that agree on the pivot's columns. Its parent is the cell above it, in the parent group's line. */
export interface PivotCell extends Bucket {
  readonly parent: PivotCell | undefined;
  readonly branch: Branch;
  /** As callers see it. */
  readonly key: readonly KeyPart[];
  rowCount: number;
}

/** One group's cells. */
interface Line {
  readonly byKey: Map<KeyPart, PivotCell>;
  /** Ascending by key. */
  readonly ids: RankedList;
}

const BYTES_PER_CELL = 150;
const BYTES_PER_LINE = 750;

/** Every group of a tree, split by some other columns. */
export class Pivot extends BudgetedIndex implements Buckets {
  readonly selection: Selection;
  readonly lastLevel: number;
  readonly #tree: GroupTree;
  readonly #levels: readonly Level[];
  readonly #columns: readonly Column[];
  readonly #lineByBranchId: (Line | undefined)[] = [];
  readonly #cellById: (PivotCell | undefined)[] = [];
  readonly #freeIds: number[] = [];
  readonly #leafIdBySlot: SlotMap;
  #keyBytes = 0;

  constructor(tree: GroupTree, levels: readonly Level[], requireMemory: RequireMemory) {
    super(tree.store);
    this.selection = tree.selection;
    this.lastLevel = tree.lastLevel;
    this.#tree = tree;
    this.#levels = levels;
    this.#columns = levels.map(({ column }) => this.useColumn(column));
    this.#leafIdBySlot = new SlotMap(this.store, tree.selection.count);
    this.scanWithin(tree.selection, requireMemory);
  }

  get bytes(): number {
    const cells = this.#cellById.length * (BYTES_PER_CELL + 16 * this.#levels.length);
    return this.#leafIdBySlot.bytes + cells + this.#keyBytes + this.#lineByBranchId.length * BYTES_PER_LINE;
  }

  leafAt(slot: number): PivotCell {
    return this.#cellById[this.#leafIdBySlot.get(slot)]!;
  }

  countOf(branch: Branch): number {
    return this.#lineByBranchId[branch.id]?.ids.length ?? 0;
  }

  cellsOf(branch: Branch, limit: number): PivotCell[] {
    const cells: PivotCell[] = [];
    for (const id of this.#lineByBranchId[branch.id]?.ids.slice(0, limit) ?? []) cells.push(this.#cellById[id]!);
    return cells;
  }

  protected enter(slot: number): void {
    const leaf = this.#cellFor(this.#tree.leafAt(slot), this.#mapKey(slot), slot);
    for (let cell: PivotCell | undefined = leaf; cell; cell = cell.parent) cell.rowCount++;
    this.#leafIdBySlot.set(slot, leaf.id);
  }

  protected leave(slot: number): void {
    for (let cell: PivotCell | undefined = this.leafAt(slot); cell; cell = cell.parent)
      if (--cell.rowCount === 0) this.#remove(cell, this.#mapKey(slot));
    this.#leafIdBySlot.delete(slot);
  }

  #cellFor(branch: Branch, mapKey: KeyPart, slot: number): PivotCell {
    const lines = this.#lineByBranchId;
    // Filling the gap keeps the array from turning into a slow dictionary.
    while (lines.length <= branch.id) lines.push(undefined);
    const line = (lines[branch.id] ??= { byKey: new Map(), ids: new RankedList(this.#compare) });
    const known = line.byKey.get(mapKey);
    if (known) return known;
    const parent = branch.parent && this.#cellFor(branch.parent, mapKey, slot);
    const key = parent?.key ?? this.#partsAt(slot).map((part, at) => shownPart(part, this.#levels[at]!.isNumeric));
    const id = this.#freeIds.pop() ?? this.#cellById.length;
    const cell = (this.#cellById[id] = { id, level: branch.level, parent, branch, key, rowCount: 0 });
    line.byKey.set(mapKey, cell);
    line.ids.insert(id);
    this.noteNewGroup();
    this.#keyBytes += this.#bytesOf(mapKey);
    return cell;
  }

  #remove({ id, branch }: PivotCell, mapKey: KeyPart): void {
    const line = this.#lineByBranchId[branch.id]!;
    line.ids.remove(id);
    line.byKey.delete(mapKey);
    this.#keyBytes -= this.#bytesOf(mapKey);
    if (line.ids.length === 0) this.#lineByBranchId[branch.id] = undefined;
    this.#cellById[id] = undefined;
    this.#freeIds.push(id);
  }

  readonly #compare: Comparator = (a, b) => {
    const [first, second] = [this.#cellById[a]!.key, this.#cellById[b]!.key];
    for (let at = 0; at < first.length; at++) {
      const order = compareParts(first[at]!, second[at]!, this.#levels[at]!.isNumeric);
      if (order !== 0) return order;
    }
    return 0;
  };

  #mapKey(slot: number): KeyPart {
    if (this.#columns.length === 1) return keyOfCell(this.#columns[0]!.cell(slot)) ?? null;
    return JSON.stringify(this.#partsAt(slot));
  }

  /** The key of one column is the cell's own text, but that of several is a copy. */
  #bytesOf(mapKey: KeyPart): number {
    return this.#columns.length > 1 ? 2 * String(mapKey).length : 0;
  }

  #partsAt(slot: number): KeyPart[] {
    return this.#columns.map((column) => keyOfCell(column.cell(slot)) ?? null);
  }
}
