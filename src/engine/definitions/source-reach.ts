import { type Formula, columnsReadBy, crossingsOf } from '../formulas/formula.js';
import type { FamilyPlan } from './family-plan.js';
import type { End, Link } from './links.js';

/** What a change to followed tables can go on to change in their family, by links, computed columns and audit trails. */
export class SourceReach {
  /** The tables in which any cell can change. */
  readonly #rewritten: Set<string>;
  /** Those, and the tables that a cascade can take rows from. */
  readonly #losingRows: Set<string>;
  readonly #changedColumns = new Set<string>();

  constructor(plan: FamilyPlan, followed: readonly string[]) {
    this.#rewritten = new Set(followed);
    this.#losingRows = new Set(followed);
    for (let size = 0; size < this.#size;) {
      size = this.#size;
      for (const link of plan.links.all) this.#followActions(link);
      for (const { table, column, formula } of plan.computed)
        if (this.changesResult(table, formula)) this.#changedColumns.add(idOf(table, column));
      for (const [table, { definition }] of plan.tables) {
        const { audit } = definition;
        const isWritten = plan.links.all.some(
          (link) => link.child.table === table && this.changesCells(link.child) && this.movesParents(link),
        );
        if (!audit || !(this.#losingRows.has(table) || isWritten)) continue;
        this.#rewritten.add(audit.into);
        this.#losingRows.add(audit.into);
      }
    }
  }

  changesCells({ table, columns = [] }: Pick<End, 'table' | 'columns'>): boolean {
    return columns.some((column) => this.#rewritten.has(table) || this.#changedColumns.has(idOf(table, column)));
  }

  changesResult(table: string, formula: Formula): boolean {
    return (
      this.#rewritten.has(table) ||
      columnsReadBy(table, formula).some((read) => this.changesCells({ table: read.table, columns: [read.column] })) ||
      crossingsOf(formula).some(({ kind, link }) =>
        this.deletesRows((kind === 'lookup' ? link.parent : link.child).table),
      )
    );
  }

  deletesRows(table: string): boolean {
    return this.#losingRows.has(table);
  }

  /** Whether a parent can go or change its key. */
  movesParents({ parent }: Link): boolean {
    return this.deletesRows(parent.table) || this.changesCells(parent);
  }

  get #size(): number {
    return this.#rewritten.size + this.#losingRows.size + this.#changedColumns.size;
  }

  #followActions({ child, parent, onDelete, onUpdate }: Link): void {
    const losesParents = this.deletesRows(parent.table);
    if (losesParents && onDelete === 'CASCADE') this.#losingRows.add(child.table);
    const followsKeys = this.changesCells(parent) && (onUpdate === 'CLEAR' || onUpdate === 'CASCADE');
    if (followsKeys || (losesParents && onDelete === 'CLEAR'))
      for (const column of child.columns) this.#changedColumns.add(idOf(child.table, column));
  }
}

function idOf(table: string, column: string): string {
  return JSON.stringify([table, column]);
}
