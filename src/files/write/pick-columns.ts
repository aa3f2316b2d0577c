import { badInput, quote } from '../../engine/errors.js';
import type { ColumnInfo } from '../../engine/table.js';
import { listed } from '../read-job.js';

/** An empty table has no columns yet, so there any name will do, and gets a `blank` one. */
export function pickColumns<Column extends ColumnInfo>(
  all: readonly Column[],
  names: readonly string[],
  blank: (name: string) => Column,
): Column[] {
  if (new Set(names).size < names.length) throw badInput('A column is named twice. Name each once.');
  const byName = new Map(all.map((column) => [column.name, column]));
  return names.map((name) => {
    if (byName.has(name) || all.length === 0) return byName.get(name) ?? blank(name);
    throw badInput(`The table has no column ${quote(name)}. It has ${listed([...byName.keys()])}.`);
  });
}
