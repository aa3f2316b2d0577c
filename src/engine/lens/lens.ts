import { type Keeper, columnFor } from '../computed/column-maker.js';
import type { DefinedTable } from '../defined-table.js';
import { mapLeaves } from '../expression/tree.js';
import { type Filter, type SearchedColumns, hasExpression } from '../filter/filter.js';
import { type Formula, type Source, cell, constant, crossesLink, onlyWhere } from '../formulas/formula.js';
import { isCheap, toFilter } from '../formulas/to-filter.js';
import { openSelection } from '../read/open-selection.js';
import type { Reading } from '../read/reading.js';
import { planFact } from '../read/table-facts.js';
import type { ViewQuery } from '../read/view-query.js';
import type { Column } from '../storage/column.js';
import { NO_COLUMN } from '../storage/column-set.js';
import type { Projection } from '../storage/projection.js';
import type { NamedFilter } from '../table.js';
import { BoundQuery } from './bound-query.js';
import { Census } from './census.js';
import { privateKeeper } from './private-keeper.js';
import { VisibleParts } from './visible-parts.js';

const MOST_REMEMBERED_FILTERS = 16;

/**
 * A table as one call sees it: with its private columns, and without the rows and columns that its
 * role may not see. It turns the call's names and filters into the table's own, which is all that
 * indexes know, so every read obeys access rules by passing through here.
 */
export class Lens {
  readonly #reading: Reading;
  readonly #table: DefinedTable;
  readonly #bound: BoundQuery;
  #columns: Map<string, Column> | undefined;
  #keeper: Keeper | undefined;
  #privateUses = 0;

  constructor(reading: Reading, table: DefinedTable, query: ViewQuery) {
    this.#reading = reading;
    this.#table = table;
    this.#bound = BoundQuery.of(
      query,
      reading.assume(table.name, 'plan', planFact(reading.engine, table.name)),
      reading.viewer,
    );
  }

  /** Whether the query, with its named view's filters, sees the table otherwise than it is stored. */
  static isNeeded({ viewer }: Reading, query: ViewQuery, named: readonly NamedFilter[]): boolean {
    if (viewer?.role !== undefined || query.computed?.length) return true;
    return query.where.some(hasExpression) || named.some(({ where }) => hasExpression(where));
  }

  get hidden(): ReadonlySet<string> {
    return this.#bound.sight.hidden;
  }

  get hidesRows(): boolean {
    return this.#bound.sight.rows !== undefined;
  }

  /** Undefined for a caller with no role, who is told everything. */
  get visibleParts(): VisibleParts | undefined {
    const { name, family } = this.#table;
    return this.#reading.viewer?.role === undefined
      ? undefined
      : new VisibleParts(family!.plan, name, this.#bound.scope.sight!);
  }

  /** Passes the rows that the role may see. */
  get rule(): Filter[] {
    const { rows } = this.#bound.sight;
    return rows ? [this.#remembered(rows, () => this.#lower(rows, undefined))] : [];
  }

  get projection(): Projection {
    const bound = this.#bound;
    const base = this.#table.store.projection;
    if (bound.computed.size + this.hidden.size === 0) return base;
    const added = [...bound.computed.keys()].map((name) => ({ name, cells: this.#computed(name) }));
    const key = added.map(({ cells }) => cells.name).join();
    if (bound.projection?.key !== key || bound.projection.base !== base)
      bound.projection = { key, base, made: base.with(added, this.hidden) };
    return bound.projection.made;
  }

  /** The table's name for a column. */
  column(name: string): string {
    if (this.#bound.computed.has(name)) return this.#computed(name).name;
    return this.hidden.has(name) ? NO_COLUMN : name;
  }

  filter(filter: Filter): Filter {
    return this.#remembered(filter, () => this.#translate(filter));
  }

  /** What turns the columns that the table's rows show into those that this call sees. */
  get searchScope(): SearchedColumns {
    const computed = [...this.#bound.computed.keys()];
    return { without: [...this.hidden, ...computed], also: computed.map((name) => this.column(name)) };
  }

  /** Counts the kinds of the cells that the role may see: in one of the table's columns, or in all. */
  census(column: string | undefined): Census {
    const reading = this.#reading;
    const selection = openSelection(reading, this.#table, this.rule);
    reading.dependOn(selection.rowsChanged);
    const key = column === undefined ? 'census' : `census ${column}`;
    return reading.finish(reading.use(selection, key, () => new Census(selection, column)));
  }

  #remembered(given: Filter | Formula, translate: () => Filter): Filter {
    const translated = (this.#bound.translated ??= new Map());
    const known = translated.get(given);
    if (known) return known;
    const uses = this.#privateUses;
    const filter = translate();
    if (translated.size >= MOST_REMEMBERED_FILTERS) translated.clear();
    if (this.#privateUses === uses) translated.set(given, filter);
    return filter;
  }

  #translate({ expression, ...filter }: Filter): Filter {
    if (filter.column !== undefined) filter.column = this.column(filter.column);
    if (filter.and) filter.and = filter.and.map((nested) => this.#translate(nested));
    if (filter.or) filter.or = filter.or.map((nested) => this.#translate(nested));
    if (filter.not) filter.not = this.#translate(filter.not);
    if (filter.search !== undefined && this.#bound.computed.size + this.hidden.size > 0)
      filter.searchScope = this.searchScope;
    if (expression === undefined) return filter;
    const lowered = this.#lower(this.#bound.bindFilter(expression), this.#bound.sight.rows);
    return Object.keys(filter).length === 0 ? lowered : { and: [filter, lowered] };
  }

  /** Each lookup and roll-up becomes a column, so `project.team = 'red'` is an equality like any other. */
  #lower(formula: Formula, visibleRows: Formula | undefined): Filter {
    const local = mapLeaves<Source, Source>(this.#withComputed(formula), (source) =>
      crossesLink(source) ? cell(this.#hold(source).name) : source,
    );
    return toFilter(local, (part) =>
      isCheap(part)
        ? { formula: part }
        : { column: this.#hold(onlyWhere(visibleRows, onlyWhere(part, constant(true)))).name, eq: true },
    );
  }

  #computed(name: string): Column {
    const columns = (this.#columns ??= new Map<string, Column>());
    this.#privateUses++;
    if (!columns.has(name)) {
      const formula = this.#withComputed(this.#bound.computed.get(name)!);
      // Users share a cheap column. A costly one skips hidden rows, whose cost would tell something of them.
      columns.set(name, this.#hold(isCheap(formula) ? formula : onlyWhere(this.#bound.sight.rows, formula)));
    }
    return columns.get(name)!;
  }

  #withComputed(formula: Formula): Formula {
    return mapLeaves<Source, Source>(formula, (source) =>
      source.kind === 'private' ? cell(this.#computed(source.column).name) : source,
    );
  }

  #hold(formula: Formula): Column {
    this.#privateUses++;
    const computed = columnFor((this.#keeper ??= privateKeeper(this.#reading, this.#table)), this.#table.name, formula);
    return computed.column;
  }
}
