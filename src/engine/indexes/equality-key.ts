import { type Cell, cellText } from '../values/cell.js';
import { numberWithText } from '../values/text.js';

/** Stands for all cells that are equal by text: 30 for both 30 and "30". */
export type EqualityKey = number | string;

/** Maps texts that count as equal to one text. It must leave the text of a number as it is. */
export type Fold = (text: string) => string;

/** Undefined where there is no value. */
export function keyOfCell(cell: Cell | undefined): EqualityKey | undefined {
  return foldedKeyOf(cell, undefined);
}

/** Undefined if any cell has no value. One cell has the key that `keyOfCell` gives. */
export function keyOfCells(cells: readonly (Cell | undefined)[], fold?: Fold): EqualityKey | undefined {
  const keys = cells.map((cell) => foldedKeyOf(cell, fold));
  if (keys.length === 1) return keys[0];
  return keys.includes(undefined) ? undefined : JSON.stringify(keys);
}

export function foldedKeyOf(cell: Cell | undefined, fold: Fold | undefined): EqualityKey | undefined {
  if (typeof cell === 'number') return cell;
  if (cell === undefined || cell === null) return undefined;
  const text = fold ? fold(cellText(cell)) : cellText(cell);
  return numberWithText(text) ?? text;
}

// Random, so that no client can choose keys that collide. Only the speed depends on it.
const SEED = (Math.random() * 2 ** 32) | 0;
const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

export function hashOfKey(key: EqualityKey): number {
  if (typeof key === 'number') {
    // Adding 0 turns -0, which equals 0, into it.
    double[0] = key + 0;
    return mix(mix(mix(SEED, halves[0]!), halves[1]!), 0);
  }
  let hash = SEED;
  for (let at = 0; at < key.length; at++) hash = mix(hash, key.charCodeAt(at));
  return hash;
}

/** The product carries each bit upward, and the shift brings the high bits back to where a table looks. */
function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x85ebca6b);
  return product ^ (product >>> 16);
}
