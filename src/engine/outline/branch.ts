import type { KeyPart } from '../indexes/grouping.js';
import { compareText } from '../values/text.js';

/** One group among nested groups. The root, at level 0, has all the rows. */
export interface Branch {
  readonly id: number;
  readonly level: number;
  readonly parent: Branch | undefined;
  /** The last part of its path. */
  readonly part: KeyPart;
  /** Whether it sorts among its siblings by number. */
  readonly isNumeric: boolean;
  rowCount: number;
  /** Undefined at the last level. */
  readonly children: Map<KeyPart, Branch> | undefined;
  /** How many groups it has at each deeper level, from its children's on. Undefined at the last level. */
  readonly groupCounts: number[] | undefined;
}

/** Orders groups by path. It gives 0 where one is, or lies within, the other. */
export function compareBranches(first: Branch, second: Branch): number {
  let a = first;
  let b = second;
  while (a.level > b.level) a = a.parent!;
  while (b.level > a.level) b = b.parent!;
  if (a === b) return 0;
  while (a.parent !== b.parent) {
    a = a.parent!;
    b = b.parent!;
  }
  if (a.part === null) return 1;
  if (b.part === null) return -1;
  if (a.isNumeric) {
    // A column may turn mixed while a tree is kept. The order must stay total until it turns back.
    if (typeof a.part === 'number') return typeof b.part === 'number' && a.part > b.part ? 1 : -1;
    if (typeof b.part === 'number') return 1;
  }
  return compareText(String(a.part), String(b.part));
}

/** A part of a key as callers see it: a number only in a numeric column. */
export function shownPart(part: KeyPart, isNumeric: boolean): KeyPart {
  return part === null || isNumeric ? part : String(part);
}

/** The parts of its path after the first `fromLevel`, as callers see them. */
export function pathOf(branch: Branch, fromLevel: number = 0): KeyPart[] {
  const path: KeyPart[] = [];
  for (let at = branch; at.level > fromLevel; at = at.parent!) path.unshift(shownPart(at.part, at.isNumeric));
  return path;
}

/** The group of another tree that has the same path as `branch`, under that tree's `root`. It must have one. */
export function counterpart(branch: Branch, root: Branch): Branch {
  return branch.parent ? counterpart(branch.parent, root).children!.get(branch.part)! : root;
}
