import { compareParts } from '../indexes/compare-parts.js';
import type { KeyPart } from '../indexes/grouping.js';
import type { Bucket } from './buckets.js';

/** One group among nested groups. The root, at level 0, has all the rows. */
export interface Branch extends Bucket {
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
  return compareParts(a.part, b.part, a.isNumeric);
}

/** A part of a key as callers see it: a number only in a numeric column. */
export function shownPart(part: KeyPart, isNumeric: boolean): KeyPart {
  return part === null || isNumeric ? part : String(part);
}

/** Its path as callers see it. */
export function pathOf(branch: Branch): KeyPart[] {
  if (!branch.parent) return [];
  const path = pathOf(branch.parent);
  path.push(shownPart(branch.part, branch.isNumeric));
  return path;
}
