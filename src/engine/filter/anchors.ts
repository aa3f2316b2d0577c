import { type EqualityKey, type Fold, foldedKeyOf } from '../indexes/equality-key.js';
import { type Cell, cellText, toCell } from '../values/cell.js';
import type { Json } from '../values/json.js';
import { lowerCase } from '../values/letter-case.js';
import { compareText } from '../values/text.js';
import type { Filter } from './filter.js';

/** Some values of one column. The key null stands for a null cell. */
export interface ValueAnchor {
  readonly kind: 'values';
  readonly column: string;
  readonly fold: Fold | undefined;
  readonly keys: readonly (EqualityKey | null)[];
}

/** An open end is an infinite number, also among texts. */
export type Bound = number | string;

/** A range of one column's numbers, or of its texts, with both ends included. */
export interface RangeAnchor {
  readonly kind: 'numbers' | 'texts';
  readonly column: string;
  lowest: Bound;
  highest: Bound;
}

/** A place where a filter's rows can be looked up. */
export type Anchor = ValueAnchor | RangeAnchor;

/**
 * Anchors such that each row that passes the filter is under one of them, or undefined if there are
 * none. Where the filter offers a choice, the anchors with the lowest total cost are taken.
 */
export function anchorsOf(filter: Filter, costOf: (anchor: Anchor) => number): Anchor[] | undefined {
  const parts = requiredParts(filter);
  const choices: Anchor[][] = [...parts.flatMap(valueAnchors), ...rangeAnchors(parts)].map((anchor) => [anchor]);
  for (const { or } of parts) {
    const branches = or?.map((branch) => anchorsOf(branch, costOf));
    if (branches?.every((branch) => branch !== undefined)) choices.push(branches.flat());
  }
  if (choices.length < 2) return choices[0];
  const costs = choices.map((anchors) => anchors.reduce((total, anchor) => total + costOf(anchor), 0));
  return choices[costs.indexOf(Math.min(...costs))];
}

/** The key under which a `ValueAnchor` has the cell. */
export function valueKeyOf(cell: Cell | undefined, fold: Fold | undefined): EqualityKey | null | undefined {
  return cell === null ? null : foldedKeyOf(cell, fold);
}

/** Where a `RangeAnchor` of this kind has the cell, if anywhere. */
export function pointOf(cell: Cell | undefined, kind: RangeAnchor['kind']): Bound | undefined {
  if (kind === 'numbers') return typeof cell === 'number' ? cell : undefined;
  return cell === undefined || cell === null ? undefined : cellText(cell);
}

export function compareBounds(a: Bound, b: Bound): number {
  if (typeof a === 'string') return typeof b === 'string' ? compareText(a, b) : -b;
  if (typeof b === 'string') return a;
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Tells whether a cell of the anchor's column is under it. */
export function anchorTest(anchor: Anchor): (cell: Cell | undefined) => boolean {
  if (anchor.kind === 'values') {
    const keys = new Set<EqualityKey | null | undefined>(anchor.keys);
    return (cell) => keys.has(valueKeyOf(cell, anchor.fold));
  }
  return (cell) => {
    const point = pointOf(cell, anchor.kind);
    return point !== undefined && compareBounds(anchor.lowest, point) <= 0 && compareBounds(point, anchor.highest) <= 0;
  };
}

function requiredParts(filter: Filter, parts: Filter[] = []): Filter[] {
  parts.push(filter);
  for (const nested of filter.and ?? []) requiredParts(nested, parts);
  return parts;
}

function valueAnchors(filter: Filter): ValueAnchor[] {
  const operands: Json[] | undefined = filter.eq === undefined ? filter.in : [filter.eq];
  if (!operands) return [];
  const fold = filter.ignoreCase ? lowerCase : undefined;
  const keys = operands.map((operand) => valueKeyOf(toCell(operand), fold) ?? null);
  return [{ kind: 'values', column: filter.column!, fold, keys: keys.length > 1 ? [...new Set(keys)] : keys }];
}

/** The two ends of a range often stand in different parts. */
function rangeAnchors(parts: readonly Filter[]): RangeAnchor[] {
  const anchors = new Map<string, RangeAnchor>();
  const narrow = ({ column, ignoreCase }: Filter, bound: Bound | undefined, end: 'lowest' | 'highest'): void => {
    if (bound === undefined || (ignoreCase && typeof bound === 'string')) return;
    const kind = typeof bound === 'number' ? 'numbers' : 'texts';
    const anchor = anchors.get(kind + column!) ?? { kind, column: column!, lowest: -Infinity, highest: Infinity };
    anchors.set(kind + column!, anchor);
    const order = compareBounds(bound, anchor[end]);
    if (end === 'lowest' ? order > 0 : order < 0) anchor[end] = bound;
  };
  for (const part of parts) {
    narrow(part, part.gt, 'lowest');
    narrow(part, part.gte, 'lowest');
    narrow(part, part.lt, 'highest');
    narrow(part, part.lte, 'highest');
  }
  return [...anchors.values()];
}
