import { badInput, quote } from '../errors.js';
import { type Formula, columnsReadBy } from '../formulas/formula.js';
import { orderByNeeds } from '../formulas/order-by-needs.js';
import { type Steps, runNow } from '../steps.js';
import { type TableDefinition, tablesNamedIn } from './definition.js';
import { type Link, Links, nameLink } from './links.js';
import { type ColumnFormula, TablePlan } from './table-plan.js';

const CHARACTERS_BETWEEN_PAUSES = 4096;

export interface PlannedColumn extends ColumnFormula {
  readonly table: string;
}

interface Parts {
  readonly links: Links;
  readonly tables: ReadonlyMap<string, TablePlan>;
}

/** As `new FamilyPlan`, with pauses. */
export function* planFamily(definitions: ReadonlyMap<string, TableDefinition>): Steps<FamilyPlan> {
  return new FamilyPlan(definitions, yield* planParts(definitions));
}

function* planParts(definitions: ReadonlyMap<string, TableDefinition>): Steps<Parts> {
  const [links, tables] = [new Links(definitions), new Map<string, TablePlan>()];
  let sincePause = 0;
  for (const [table, definition] of definitions) {
    tables.set(table, new TablePlan(definition, links));
    sincePause += JSON.stringify(definition).length;
    if (sincePause < CHARACTERS_BETWEEN_PAUSES) continue;
    sincePause = 0;
    yield;
  }
  return { links, tables };
}

/** The definitions of a family: tables that are joined by links or audit trails, so that a commit to one may change any. */
export class FamilyPlan {
  readonly links: Links;
  readonly tables: ReadonlyMap<string, TablePlan>;
  readonly tableNames: readonly string[];
  /** Each after those that it reads. */
  readonly computed: readonly PlannedColumn[];
  /** The tables that audit trails go into. */
  readonly trails: ReadonlySet<string>;
  /** The tables that keep a number of rows, by name. */
  readonly trimmed: readonly string[];
  /** Whether a link with an action has a computed column at either end. */
  readonly hasComputedKeys: boolean;
  /** The defaults that read computed cells. */
  readonly defaultsOnComputed: ReadonlySet<Formula>;

  /** Throws `BAD_USER_INPUT` if the definitions don't fit together. */
  constructor(definitions: ReadonlyMap<string, TableDefinition>, parts: Parts = runNow(planParts(definitions))) {
    this.links = parts.links;
    this.tables = parts.tables;
    this.tableNames = [...definitions.keys()];
    this.trimmed = this.tableNames.filter((table) => definitions.get(table)!.keep?.rows !== undefined);
    this.trails = new Set([...definitions.values()].flatMap(({ audit }) => audit?.into ?? []));
    this.computed = orderColumns(this.tables);
    this.hasComputedKeys = this.links.all
      .filter(({ onDelete, onUpdate }) => onDelete !== 'NONE' || onUpdate !== 'NONE')
      .flatMap(({ child, parent }) => [child, parent])
      .some(({ table, columns }) => columns?.some((column) => this.#isComputed(table, column)));
    this.defaultsOnComputed = new Set(
      [...this.tables].flatMap(([table, { defaults }]) =>
        defaults.map(({ formula }) => formula).filter((formula) => this.#readsComputed(table, formula)),
      ),
    );
    for (const link of this.links.all) this.#checkActions(link);
    for (const trail of this.trails) {
      if (definitions.get(trail)?.audit)
        throw badInput(`Table ${quote(trail)} holds an audit trail, so it cannot have one. Audit into another table.`);
    }
  }

  #readsComputed(table: string, formula: Formula): boolean {
    return columnsReadBy(table, formula).some((read) => this.#isComputed(read.table, read.column));
  }

  #isComputed(table: string, column: string): boolean {
    return this.tables.get(table)!.computedNames.has(column);
  }

  #checkActions(link: Link): void {
    const { child, parent, onDelete, onUpdate } = link;
    const setsCells = onDelete === 'CLEAR' || onUpdate === 'CLEAR' || onUpdate === 'CASCADE';
    const computed = child.columns.find((column) => this.#isComputed(child.table, column));
    if (setsCells && computed !== undefined) {
      throw badInput(
        `${nameLink(child.table, link)} would write to ${quote(computed)}, which is computed. Choose another action.`,
      );
    }
    const trail = [child.table, parent.table].find((table) => this.trails.has(table));
    if (trail !== undefined && (setsCells || onDelete === 'CASCADE')) {
      throw badInput(
        `${nameLink(child.table, link)} cannot clear or cascade, since table ${quote(trail)} holds an audit trail.`,
      );
    }
  }
}

/** Splits definitions into families, in an order that their names alone decide. Every table named gets a definition. */
export function familiesOf(definitions: Iterable<TableDefinition>): Map<string, TableDefinition>[] {
  const byTable = new Map([...definitions].map((definition) => [definition.table, definition]));
  const neighbours = new Map<string, string[]>();
  const join = (from: string, to: string): void => {
    if (!neighbours.has(from)) neighbours.set(from, []);
    neighbours.get(from)!.push(to);
  };
  for (const definition of byTable.values()) {
    for (const other of tablesNamedIn(definition)) {
      join(definition.table, other);
      join(other, definition.table);
    }
  }
  const families: Map<string, TableDefinition>[] = [];
  const placed = new Set<string>();
  for (const first of [...byTable.keys()].toSorted()) {
    if (placed.has(first)) continue;
    const members = new Set([first]);
    for (const member of members) for (const other of neighbours.get(member) ?? []) members.add(other);
    for (const member of members) placed.add(member);
    families.push(new Map([...members].toSorted().map((table) => [table, byTable.get(table) ?? { table }])));
  }
  return families;
}

function orderColumns(tables: ReadonlyMap<string, TablePlan>): PlannedColumn[] {
  const columns = [...tables].flatMap(([table, plan]) => plan.computed.map((column) => ({ table, ...column })));
  const idOf = ({ table, column }: { table: string; column: string }): string => JSON.stringify([table, column]);
  const byId = new Map(columns.map((column) => [idOf(column), column]));
  return orderByNeeds(
    columns,
    ({ table, formula }) => columnsReadBy(table, formula).flatMap((read) => byId.get(idOf(read)) ?? []),
    (cycle) => {
      const names = [...cycle.slice(0, 8), cycle[0]!].map(({ table, column }) => `${quote(column)} of ${quote(table)}`);
      return badInput(`A computed column cannot depend on itself, but ${names.join(' reads ')}. Break the cycle.`);
    },
  );
}
