import type { Steps } from '../../engine/steps.js';
import { Pace } from '../pace.js';

/** A distinct name for each cell of a header. A made-up name never takes one that the file uses. */
export function* columnNames(header: readonly string[]): Steps<string[]> {
  const pace = new Pace();
  const taken = new Set<string>();
  for (const cell of header) {
    taken.add(cell.trim());
    if (pace.isDue()) yield;
  }

  const lastSuffixes = new Map<string, number>();
  const names: string[] = [];
  for (const [at, cell] of header.entries()) {
    const written = cell.trim();
    const stem = written || `column_${at + 1}`;
    let name = stem;
    let suffix = lastSuffixes.get(written);
    if (suffix !== undefined || written === '') {
      suffix ??= 1;
      while (taken.has(name)) name = `${stem}_${++suffix}`;
      taken.add(name);
    }
    if (written !== '') lastSuffixes.set(written, suffix ?? 1);
    names.push(name);
    if (pace.isDue()) yield;
  }
  return names;
}
