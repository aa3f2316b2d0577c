import { RowcastError, nameRow, quote } from '../errors.js';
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
    const violation = tell(breach, caller, mayName);
    // How many hidden rows break a rule is hidden too.
    if (!mayNameRow(breach, caller, mayName) && veiled.size === veiled.add(JSON.stringify(violation)).size) continue;
    if (violations.push(violation) === most) break;
  }
  return violations;
}

function mayNameRow({ table, store, slot }: Breach, caller: Caller, mayName: MayName): boolean {
  return mayName(table, slot) || caller.wrote(table, store.rowIdAt(slot));
}

function tell(breach: Breach, caller: Caller, mayName: MayName): Violation {
  const { constraint, table, store, slot, ownMessage } = breach;
  const isNamed = mayNameRow(breach, caller, mayName);
  if (!isNamed && !caller.sightOf(table)) {
    const message = ownMessage ?? 'This would break a rule of a table that you may not read.';
    return { constraint: '', table: '', rowId: '', columns: [], message };
  }
  const rowId = isNamed ? store.rowIdAt(slot) : '';
  const columns = breach.columns.filter((column) => !caller.hiddenIn(table).has(column));
  const showsAll = columns.length === breach.columns.length;
  const wording = {
    subject: isNamed ? nameRow(table, rowId) : 'A row that you may not see',
    columns: [...columns.map(quote), ...(showsAll ? [] : ['hidden cells'])].join(', '),
    // To name the other row would tell that its hidden cells match.
    mayName: showsAll ? mayName : () => false,
  };
  return { constraint, table, rowId, columns, message: ownMessage ?? breach.message(wording) };
}

/** `rowIndex` is the row's position among those of the command, where it is one of them. */
export function refusalFor({ message, ...details }: Violation, rowIndex: number = -1): RowcastError {
  return new RowcastError('CONSTRAINT_FAILED', message, rowIndex < 0 ? details : { ...details, rowIndex });
}
