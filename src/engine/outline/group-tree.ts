import { keyOfCell } from '../indexes/equality-key.js';
import type { KeyPart } from '../indexes/grouping.js';
import type { Selection } from '../indexes/selection.js';
import { RankedList } from '../order/ranked-list.js';
import type { Column } from '../storage/column.js';
import { SlotMap } from '../totals/slot-map.js';
import { type Branch, compareBranches } from './branch.js';
import type { Buckets } from './buckets.js';
import { BudgetedIndex, type RequireMemory } from './budgeted-index.js';
import type { Level } from './levels.js';

const BYTES_PER_GROUP = 160;
const BYTES_PER_PARENT = 360;

/**
 * A selection's rows in nested groups. Each level also lists its groups by path, so the groups under
 * any one are a run of that list. The lists change only when a group comes or goes.
 */
export class GroupTree extends BudgetedIndex implements Buckets {
  readonly selection: Selection;
  readonly root: Branch;
  readonly #levels: readonly Level[];
  readonly #columns: readonly Column[];
  /** From level 1. */
  readonly #lists: readonly RankedList[];
  /** An id is used again once its group is empty. */
  readonly #byId: (Branch | undefined)[] = [];
  readonly #freeIds: number[] = [];
  readonly #leafIdBySlot: SlotMap;

  constructor(selection: Selection, levels: readonly Level[], requireMemory: RequireMemory) {
    super(selection.store);
    this.selection = selection;
    this.#levels = levels;
    this.#columns = levels.map(({ column }) => this.useColumn(column));
    this.#lists = levels.map(() => new RankedList((a, b) => compareBranches(this.#byId[a]!, this.#byId[b]!)));
    this.#leafIdBySlot = new SlotMap(this.store, selection.count);
    this.root = this.#newBranch(undefined, null);
    this.scanWithin(selection, requireMemory);
  }

  get lastLevel(): number {
    return this.#levels.length;
  }

  get bytes(): number {
    const parentCount = this.#byId.length - this.#freeIds.length - (this.#lists.at(-1)?.length ?? 0);
    return this.#leafIdBySlot.bytes + this.#byId.length * BYTES_PER_GROUP + parentCount * BYTES_PER_PARENT;
  }

  /** The row's group at the last level. */
  leafAt(slot: number): Branch {
    return this.#byId[this.#leafIdBySlot.get(slot)]!;
  }

  /** How many groups of `level` come before `branch`, which must be at that level or above it. */
  countBefore(branch: Branch, level: number): number {
    return this.#lists[level - 1]!.countWhile((id) => compareBranches(this.#byId[id]!, branch) < 0);
  }

  /** The groups of `level` at positions `from` up to `to`. */
  slice(level: number, from: number, to: number): Branch[] {
    const branches: Branch[] = [];
    for (const id of this.#lists[level - 1]!.slice(from, to)) branches.push(this.#byId[id]!);
    return branches;
  }

  protected enter(slot: number): void {
    let branch = this.root;
    branch.rowCount++;
    for (const column of this.#columns) {
      const part = keyOfCell(column.cell(slot)) ?? null;
      branch = branch.children!.get(part) ?? this.#add(branch, part);
      branch.rowCount++;
    }
    this.#leafIdBySlot.set(slot, branch.id);
  }

  protected leave(slot: number): void {
    for (let branch: Branch | undefined = this.leafAt(slot); branch; branch = branch.parent)
      if (--branch.rowCount === 0 && branch.parent) this.#remove(branch);
    this.#leafIdBySlot.delete(slot);
  }

  #add(parent: Branch, part: KeyPart): Branch {
    const branch = this.#newBranch(parent, part);
    parent.children!.set(part, branch);
    this.#lists[parent.level]!.insert(branch.id);
    countInAncestors(branch, 1);
    this.noteNewGroup();
    return branch;
  }

  #remove(branch: Branch): void {
    countInAncestors(branch, -1);
    this.#lists[branch.level - 1]!.remove(branch.id);
    branch.parent!.children!.delete(branch.part);
    this.#byId[branch.id] = undefined;
    this.#freeIds.push(branch.id);
  }

  #newBranch(parent: Branch | undefined, part: KeyPart): Branch {
    const id = this.#freeIds.pop() ?? this.#byId.length;
    const level = parent ? parent.level + 1 : 0;
    const isLeaf = level === this.lastLevel;
    return (this.#byId[id] = {
      id,
      level,
      parent,
      part,
      isNumeric: level > 0 && this.#levels[level - 1]!.isNumeric,
      rowCount: 0,
      children: isLeaf ? undefined : new Map(),
      groupCounts: isLeaf ? undefined : this.#levels.slice(level).map(() => 0),
    });
  }
}

function countInAncestors(branch: Branch, change: number): void {
  for (let above = branch.parent; above; above = above.parent)
    above.groupCounts![branch.level - above.level - 1]! += change;
}
