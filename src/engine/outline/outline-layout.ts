import type { KeyPart } from '../indexes/grouping.js';
import type { Window } from '../read/view-query.js';
import { type Branch, compareBranches } from './branch.js';
import type { GroupTree } from './group-tree.js';
import type { OutlineQuery } from './outline-query.js';

/** Takes a window's lines, in order. */
export interface LineSink {
  group(branch: Branch): void;
  /** The rows of a group of the last level, at its own positions `from` up to `to`. */
  rows(leaf: Branch, from: number, to: number): void;
}

/**
 * Works out which line stands at which position. The lines that `depth` alone would give are counted
 * from the tree's levels, and only groups on a toggled path are looked at one by one. So no index
 * depends on what a reader has opened.
 */
export class OutlineLayout {
  readonly #tree: GroupTree;
  readonly #depth: number;
  readonly #rowsBefore: (branch: Branch) => number;
  readonly #toggled = new Set<Branch>();
  /** For each group, its children that are toggled or have a toggled group under them. */
  readonly #exceptions = new Map<Branch, Set<Branch>>();
  readonly #sizes = new Map<Branch, number>();

  constructor(tree: GroupTree, { depth, toggled }: OutlineQuery, rowsBefore: (branch: Branch) => number) {
    this.#tree = tree;
    this.#depth = depth;
    this.#rowsBefore = rowsBefore;
    for (const path of toggled) this.#toggle(path);
  }

  get count(): number {
    return this.#size(this.#tree.root);
  }

  list({ offset, limit }: Window, sink: LineSink): void {
    if (limit > 0 && offset < this.count) this.#list(this.#tree.root, offset, limit, sink);
  }

  #toggle(path: readonly KeyPart[]): void {
    let branch = path.reduce<Branch | undefined>((above, part) => above?.children!.get(part), this.#tree.root);
    if (!branch) return;
    this.#toggled.add(branch);
    for (; branch.parent; branch = branch.parent)
      this.#exceptions.set(branch.parent, (this.#exceptions.get(branch.parent) ?? new Set<Branch>()).add(branch));
  }

  #isOpen(branch: Branch): boolean {
    return branch.level < this.#depth !== this.#toggled.has(branch);
  }

  /** Its own line, and those visible under it. */
  #size(branch: Branch): number {
    if (!this.#isOpen(branch)) return 1;
    let size = this.#sizes.get(branch);
    if (size !== undefined) return size;
    size = sizeDownTo(branch, Math.max(this.#depth, branch.level + 1));
    for (const child of this.#exceptions.get(branch) ?? []) size += this.#surplus(child);
    this.#sizes.set(branch, size);
    return size;
  }

  /** The lines that toggles add to a group, or take from it. */
  #surplus(branch: Branch): number {
    return this.#size(branch) - sizeDownTo(branch, this.#depth);
  }

  /** Lists a group's lines after the first `skip`, which must not be all. Returns how many of `wanted` remain. */
  #list(branch: Branch, skip: number, wanted: number, sink: LineSink): number {
    if (skip === 0) sink.group(branch);
    let remaining = skip === 0 ? wanted - 1 : wanted;
    if (remaining === 0 || !this.#isOpen(branch)) return remaining;
    const skipBelow = Math.max(0, skip - 1);
    if (!branch.children) {
      const end = Math.min(branch.rowCount, skipBelow + remaining);
      sink.rows(branch, skipBelow, end);
      return remaining - (end - skipBelow);
    }
    const first = this.#tree.countBefore(branch, branch.level + 1);
    const start = this.#childWithLine(branch, first, skipBelow);
    const end = Math.min(branch.children.size, start.child + remaining);
    let skipInChild = skipBelow - start.linesBefore;
    for (const child of this.#tree.slice(branch.level + 1, first + start.child, first + end)) {
      remaining = this.#list(child, skipInChild, remaining, sink);
      if (remaining === 0) break;
      skipInChild = 0;
    }
    return remaining;
  }

  /** Which child has the `line`th line under `parent`. Its children stand from `first` on in their level. */
  #childWithLine(parent: Branch, first: number, line: number): { child: number; linesBefore: number } {
    const found = { child: 0, linesBefore: 0 };
    if (line === 0) return found;
    const level = parent.level + 1;
    const deeperAtStart = this.#countDeeperBefore(parent, level);
    for (let high = Math.min(parent.children!.size - 1, line); found.child < high;) {
      const middle = (found.child + high + 1) >>> 1;
      const child = this.#tree.slice(level, first + middle, first + middle + 1)[0]!;
      let linesBefore = middle + this.#countDeeperBefore(child, level) - deeperAtStart;
      for (const other of this.#exceptions.get(parent) ?? [])
        if (compareBranches(other, child) < 0) linesBefore += this.#surplus(other);
      if (linesBefore <= line) Object.assign(found, { child: middle, linesBefore });
      else high = middle - 1;
    }
    return found;
  }

  /** The lines deeper than `level` that would come before a group, with nothing toggled. */
  #countDeeperBefore(branch: Branch, level: number): number {
    let count = 0;
    for (let deeper = level + 1; deeper <= this.#depth; deeper++)
      count += deeper > this.#tree.lastLevel ? this.#rowsBefore(branch) : this.#tree.countBefore(branch, deeper);
    return count;
  }
}

/** A group's line, and all lines under it as far as `level`. The level after the last group's is the rows. */
function sizeDownTo(branch: Branch, level: number): number {
  let size = 1;
  for (let below = 0; below < level - branch.level; below++) size += branch.groupCounts?.[below] ?? branch.rowCount;
  return size;
}
