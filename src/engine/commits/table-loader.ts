import type { SnapshotPart, TablePart } from '../commands/snapshot-part.js';
import type { Meter } from '../computed/meter.js';
import { DefinedTable } from '../defined-table.js';
import { tablesNamedIn } from '../definitions/definition.js';
import { FamilyPlan, familiesOf } from '../definitions/family-plan.js';
import { badInput, quote } from '../errors.js';
import type { Steps } from '../steps.js';
import type { RowStore } from '../storage/row-store.js';
import type { Draft } from './draft.js';

/** Builds tables from a snapshot's parts. */
export class TableLoader {
  readonly tables = new Map<string, DefinedTable>();
  readonly #headers: TablePart[] = [];

  add(part: Exclude<SnapshotPart, { type: 'rows' }>): void {
    if (part.type === 'view') {
      this.tables.get(part.table)!.views.set(part.view, { filters: part.filters, order: part.order });
      return;
    }
    const table = new DefinedTable(part.table);
    table.lastGeneratedId = part.lastGeneratedId;
    table.highest = new Map(part.highest);
    table.isBlank = part.isBlank ?? false;
    table.following = part.following;
    table.store.reserve(part.rowCount);
    this.tables.set(part.table, table);
    this.#headers.push(part);
  }

  /** Where the rows of an added table go, in insertion order. It keeps none of the objects that it is given. */
  rowsOf(table: string): Pick<RowStore, 'put'> {
    return this.tables.get(table)!.store;
  }

  /** Puts the tables in the draft, and computes their computed cells. */
  *bind(draft: Draft, meter: Meter): Steps {
    for (const { table: name, columnOrder } of this.#headers) {
      const table = this.tables.get(name)!;
      table.store.columns.settleOrder(columnOrder);
      draft.own.set(name, table);
    }
    const definitions = this.#headers.flatMap(({ definition }) => definition ?? []);
    const missing = definitions.flatMap(tablesNamedIn).find((name) => !this.tables.has(name));
    if (missing !== undefined) throw badInput(`A definition needs table ${quote(missing)}, which the snapshot lacks.`);
    for (const family of familiesOf(definitions)) yield* draft.bind(new FamilyPlan(family), meter);
  }
}
