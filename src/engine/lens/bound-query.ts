import type { FamilyPlan } from '../definitions/family-plan.js';
import { NO_LINKS } from '../definitions/links.js';
import { badInput, quote } from '../errors.js';
import { leavesOf } from '../expression/tree.js';
import type { Filter } from '../filter/filter.js';
import { type Scope, type TableSight, bindExpression } from '../formulas/bind.js';
import type { Formula } from '../formulas/formula.js';
import { orderByNeeds } from '../formulas/order-by-needs.js';
import { type Viewer, mayNotRead, sightOf } from '../formulas/viewer.js';
import type { ComputedColumn, ViewQuery } from '../read/view-query.js';
import type { Projection } from '../storage/projection.js';

const boundQueries = new WeakMap<ViewQuery, BoundQuery>();

/** What a query means under some definitions. A live query is read again and again, so this is worked out once. */
export class BoundQuery {
  /** Of the query's own table. */
  readonly sight: TableSight;
  /** The call's computed columns. */
  readonly computed: ReadonlyMap<string, Formula>;
  /** Filters as indexes take them. Only those that read no private column are here, since those columns come and go. */
  translated: Map<Filter | Formula, Filter> | undefined = undefined;
  /** The last one made, with what it was made from. */
  projection: { readonly key: string; readonly base: Projection; readonly made: Projection } | undefined = undefined;
  readonly #plan: FamilyPlan | undefined;
  readonly #viewer: Viewer | undefined;
  readonly scope: Scope;

  /** Throws `FORBIDDEN` if the table does not exist for the viewer. */
  static of(query: ViewQuery, plan: FamilyPlan | undefined, viewer: Viewer | undefined): BoundQuery {
    let bound = boundQueries.get(query);
    if (!bound || bound.#plan !== plan || bound.#viewer !== viewer)
      boundQueries.set(query, (bound = new BoundQuery(query, plan, viewer)));
    return bound;
  }

  private constructor({ table, computed = [] }: ViewQuery, plan: FamilyPlan | undefined, viewer: Viewer | undefined) {
    const sight = sightOf(viewer, (name) => plan?.tables.get(name));
    const own = sight(table);
    if (!own) throw mayNotRead(table);
    const isPrivate = (column: string): boolean => computed.some(({ name }) => name === column);
    this.sight = own;
    this.#plan = plan;
    this.#viewer = viewer;
    this.scope = { links: plan?.links ?? NO_LINKS, table, sight, isPrivate };
    this.computed = computed.length === 0 ? NO_COLUMNS : bindColumns(computed, this.scope);
  }

  bindFilter(expression: string): Formula {
    return bindExpression(expression, 'The filter’s expression', this.scope);
  }
}

const NO_COLUMNS: ReadonlyMap<string, Formula> = new Map();

function bindColumns(computed: readonly ComputedColumn[], scope: Scope): Map<string, Formula> {
  const formulas = new Map(
    computed.map(({ name, expression }) => {
      const isPrivate = (column: string): boolean => column !== name && scope.isPrivate!(column);
      return [name, bindExpression(expression, `The computed column ${quote(name)}`, { ...scope, isPrivate })];
    }),
  );
  orderByNeeds(
    [...formulas.keys()],
    (name) => leavesOf(formulas.get(name)!).flatMap((source) => (source.kind === 'private' ? source.column : [])),
    (cycle) =>
      badInput(
        `A computed column cannot depend on itself, but ${[...cycle, cycle[0]!].map(quote).join(' reads ')}. Break the cycle.`,
      ),
  );
  return formulas;
}
