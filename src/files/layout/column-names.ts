import { quote } from '../../engine/errors.js';
import type { Steps } from '../../engine/steps.js';
import { Pace } from '../pace.js';
import type { ReadJob } from '../read-job.js';

/** The name of each column, with a note where it is not the one written. An empty column with no name of its own gets none. */
export function* nameColumns(
  header: readonly string[],
  hasCells: (column: number) => boolean,
  { options, notes, unit }: ReadJob,
): Steps<(string | undefined)[]> {
  const names: (string | undefined)[] = yield* distinctNames(header);
  const pace = new Pace();
  for (const [at, name] of names.entries()) {
    if (pace.isDue()) yield;
    const written = header[at]!.trim();
    if (name === written) continue;
    if (!hasCells(at)) names[at] = undefined;
    else if (options.header !== 'none') {
      const fault = written === '' ? 'has no name' : `repeats the name ${quote(written)}`;
      notes.add(
        `Column ${at + 1} ${fault}, so it is called ${quote(name!)}. If the names are on another ${unit}, give ${options.spell('header', unit.toUpperCase())}.`,
      );
    }
  }
  return names;
}

/** A distinct name for each cell of a header. A made-up name never takes one that the file uses. */
export function* distinctNames(header: readonly string[]): Steps<string[]> {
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
