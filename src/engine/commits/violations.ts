import { type ErrorCode, RowcastError, nameRow } from '../errors.js';
import type { Breach, MayName, Violation } from '../rules/constraint.js';
import { compareText } from '../values/text.js';
import type { Caller } from './caller.js';
import type { Draft } from './draft.js';

/** The first `most`, by table and insertion order, with nothing in them that the caller may not see. */
export function violationsOf(breaches: Breach[], most: number, caller: Caller, draft: Draft): Violation[] {
  const mayName: MayName = (table, slot) => {
    const sight = caller.sightOf(table);
    return sight !== undefined && (!sight.rows || (slot >= 0 && caller.maySee(draft.get(table)!, slot)));
  };
  const arrivalOf = ({ store, slot }: Breach): number => store.arrivals[slot]!;
  breaches.sort((a, b) => compareText(a.table, b.table) || arrivalOf(a) - arrivalOf(b));

  const violations: Violation[] = [];
  const veiled = new Set<string>();
  for (const breach of breaches) {
    const { constraint, table, store, slot } = breach;
    const isKnown = caller.sightOf(table) !== undefined || caller.wrote(table, store.rowIdAt(slot));
    const isNamed = mayName(table, slot) || caller.wrote(table, store.rowIdAt(slot));
    const rowId = isNamed ? store.rowIdAt(slot) : '';
    const columns = isKnown ? breach.columns.filter((column) => !caller.hiddenIn(table).has(column)) : [];
    const message = breach.message(isNamed ? nameRow(table, rowId) : 'A row that you may not see', mayName);
    // How many hidden rows break a rule is hidden too.
    if (!isNamed && veiled.size === veiled.add(JSON.stringify([table, constraint])).size) continue;
    if (violations.push({ constraint, table: isKnown ? table : '', rowId, columns, message }) === most) break;
  }
  return violations;
}

/** `rowIndex` is the row's position among those of the command, where it is one of them. */
export function refusalFor({ message, ...details }: Violation, rowIndex: number = -1): RowcastError {
  return new RowcastError('CONSTRAINT_FAILED' as ErrorCode, message, rowIndex < 0 ? details : { ...details, rowIndex });
}
