import type { ColumnDefinition, TableDefinition } from '../definitions/definition.js';
import type { FamilyPlan } from '../definitions/family-plan.js';
import type { Link } from '../definitions/links.js';
import { RowcastError } from '../errors.js';
import { type Filter, nestedIn } from '../filter/filter.js';
import { type Sight, bindExpression } from '../formulas/bind.js';
import { columnsReadBy, crossingsOf } from '../formulas/formula.js';

/** Tells which parts of a definition or a named view mention only what a caller may see. */
export class VisibleParts {
  readonly #plan: FamilyPlan;
  readonly #table: string;
  readonly #sight: Sight;

  constructor(plan: FamilyPlan, table: string, sight: Sight) {
    this.#plan = plan;
    this.#table = table;
    this.#sight = sight;
  }

  /** For a role, which is not told of access rules or of the audit trail. */
  definition(): TableDefinition {
    const table = this.#table;
    const {
      columns = [],
      keys = [],
      links = [],
      checks = [],
      keep,
      rowStyle,
    } = this.#plan.tables.get(table)!.definition;
    const lists = {
      columns: columns.filter(({ name }) => this.showsColumn(name)).map((column) => this.#column(column)),
      keys: keys.filter((key) => key.columns.every((column) => this.showsColumn(column))),
      links: links.filter(({ name }) => this.#showsLink(this.#plan.links.toParents(table).get(name)!)),
      checks: checks.filter(({ expression }) => this.#showsExpression(expression)),
    };
    return {
      table,
      ...Object.fromEntries(Object.entries(lists).filter(([, list]) => list.length > 0)),
      ...(keep && (keep.column === undefined || this.showsColumn(keep.column)) && { keep }),
      ...(rowStyle !== undefined && this.#showsExpression(rowStyle) && { rowStyle }),
    };
  }

  showsColumn(column: string, table: string = this.#table): boolean {
    return this.#sight(table)?.hidden.has(column) === false;
  }

  showsFilter(filter: Filter): boolean {
    const { column, expression } = filter;
    return (
      (column === undefined || this.showsColumn(column)) &&
      (expression === undefined || this.#showsExpression(expression)) &&
      nestedIn(filter).every((nested) => this.showsFilter(nested))
    );
  }

  #column(column: ColumnDefinition): ColumnDefinition {
    const shown = { ...column };
    for (const part of ['expression', 'default', 'style'] as const)
      if (shown[part] !== undefined && !this.#showsExpression(shown[part])) delete shown[part];
    if (shown.autoNumber?.within?.some((name) => !this.showsColumn(name))) shown.autoNumber = {};
    return shown;
  }

  #showsLink({ child, parent }: Link): boolean {
    return [child, parent].every(
      ({ table, columns = [] }) => this.#sight(table) && columns.every((column) => this.showsColumn(column, table)),
    );
  }

  #showsExpression(text: string): boolean {
    try {
      const formula = bindExpression(text, '', {
        links: this.#plan.links,
        table: this.#table,
        callerValues: ['claim', 'now'],
      });
      return (
        crossingsOf(formula).every(({ link }) => this.#showsLink(link)) &&
        columnsReadBy(this.#table, formula).every(({ table, column }) => this.showsColumn(column, table))
      );
    } catch (error) {
      // A named view's filter may outlive a link that it follows.
      if (error instanceof RowcastError) return false;
      throw error;
    }
  }
}
