import { compareText } from '../values/text.js';
import type { KeyPart } from './grouping.js';

/** Orders parts of groups' keys. Null comes last, also where `sign` is -1 for descending. */
export function compareParts(a: KeyPart, b: KeyPart, isNumeric: boolean, sign: number = 1): number {
  if (a === b) return 0;
  if (a === null) return 1;
  if (b === null) return -1;
  if (isNumeric && typeof a === 'number' && typeof b === 'number') return a < b ? -sign : sign;
  // A column may turn mixed while an index is built or kept. The order must stay total until it turns back.
  if (isNumeric && typeof a !== typeof b) return typeof a === 'number' ? -1 : 1;
  return sign * compareText(String(a), String(b));
}
