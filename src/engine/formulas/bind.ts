import { type Link, type Links, suggest } from '../definitions/links.js';
import { RowcastError, quote } from '../errors.js';
import { wouldGoStale } from '../expression/check-lasting.js';
import { expressionError } from '../expression/expression-error.js';
import { parseExpression } from '../expression/parse.js';
import { type Expression, type Path, type Reference, type RollUp, mapLeaves } from '../expression/tree.js';
import { type Formula, type Source, call, cell, constant, onlyWhere } from './formula.js';

const MOST_LINKS_IN_CHAIN = 16;
const MOST_LINK_CROSSINGS = 256;

/** What one caller sees of a table. */
export interface TableSight {
  /** Undefined where every row is visible. */
  readonly rows: Formula | undefined;
  readonly hidden: ReadonlySet<string>;
}

/** Gives undefined for a table that the caller may not read. */
export type Sight = (table: string) => TableSight | undefined;

export const WHOLE_TABLE: TableSight = { rows: undefined, hidden: new Set() };

/** What an expression may refer to. */
export interface Scope {
  readonly links: Links;
  readonly table: string;
  /** Which of `claim()` and `now()` it may use. */
  readonly callerValues?: readonly ('claim' | 'now')[];
  /** Without it, everything is visible. */
  readonly sight?: Sight;
  /** The columns that the call computes, which hide the table's own. */
  readonly isPrivate?: (column: string) => boolean;
}

/** `name` says where the text stands, for messages. */
export function bindExpression(text: string, name: string, scope: Scope): Formula {
  return new Binder(text, name, scope).bind(parseExpression(text, name), scope.table, 0);
}

/** Whether the caller can see the columns at both ends, without which no row seems to have a relative. */
export function canFollow(link: Link, sight: Sight | undefined): boolean {
  return [link.child, link.parent].every(({ table, columns }) => {
    const visible = sight ? sight(table) : WHOLE_TABLE;
    if (!visible) {
      throw new RowcastError(
        'FORBIDDEN',
        'This link leads to a table that you may not read. Use credentials that may.',
      );
    }
    return !columns?.some((column) => visible.hidden.has(column));
  });
}

/** The names of the links whose other table the caller may read. */
export function visibleNames(links: ReadonlyMap<string, Link>, sight: Sight | undefined): string[] {
  const isVisible = ({ child, parent }: Link): boolean => !sight || Boolean(sight(child.table) && sight(parent.table));
  return [...links].filter(([, link]) => isVisible(link)).map(([name]) => name);
}

class Binder {
  readonly #text: string;
  readonly #name: string;
  readonly #scope: Scope;
  #crossings = 0;

  constructor(text: string, name: string, scope: Scope) {
    this.#text = text;
    this.#name = name;
    this.#scope = scope;
  }

  /** `depth` is the number of links between `table` and the expression's own. */
  bind(expression: Expression, table: string, depth: number): Formula {
    return mapLeaves<Reference, Source>(expression, (reference) => {
      if (reference.kind === 'path') return this.#path(reference, table, depth);
      if (reference.kind === 'rollUp') return this.#rollUp(reference, table, depth);
      if (reference.kind === 'rowId') return reference;
      if (this.#scope.callerValues?.includes(reference.kind)) return { kind: reference.kind, name: reference.name };
      throw wouldGoStale(this.#text, this.#name, reference);
    });
  }

  #path(path: Path, table: string, depth: number): Formula {
    const rest = restOf(path);
    const link = rest && this.#scope.links.toParents(table).get(path.name);
    if (link) return this.#lookUp(link, path.at, depth, () => this.#path(rest, link.parent.table, depth + 1));
    const subject = this.#cell(path.name, table, depth);
    return path.steps.length === 0 ? subject : call('get', subject, ...path.steps.map(constant));
  }

  #cell(column: string, table: string, depth: number): Formula {
    if (depth === 0 && this.#scope.isPrivate?.(column)) return { kind: 'private', column };
    return this.#scope.sight?.(table)?.hidden.has(column) ? constant(null) : cell(column);
  }

  #lookUp(link: Link, at: number, depth: number, bindValue: () => Formula): Formula {
    if (!this.#cross(link, at, depth)) return constant(null);
    return { kind: 'lookup', link, value: onlyWhere(this.#scope.sight?.(link.parent.table)?.rows, bindValue()) };
  }

  #rollUp(rollUp: RollUp, table: string, depth: number): Formula {
    const { links, sight } = this.#scope;
    const { path, total, filter } = rollUp;
    const rest = restOf(path);
    const link = links.toChildren(table).get(path.name);
    const upward = rest && links.toParents(table).get(path.name);
    if (!link && upward) {
      const bindValue = (): Formula => this.#rollUp({ ...rollUp, path: rest }, upward.parent.table, depth + 1);
      return this.#lookUp(upward, path.at, depth, bindValue);
    }
    if (!link) {
      const hint = suggest(path.name, visibleNames(links.toChildren(table), sight), 'Define a link to it first.');
      throw this.#error(path.at, `Table ${quote(table)} has no children called ${quote(path.name)}. ${hint}`);
    }
    if (!rest && (total !== 'count' || path.steps.length > 0))
      throw this.#error(path.at, `${total} needs a column of the children, as in ${total}(${path.name}.amount).`);
    if (!this.#cross(link, path.at, depth)) return constant(total === 'count' || total === 'sum' ? 0 : null);

    const child = link.child.table;
    const conditions = [sight?.(child)?.rows, filter && this.bind(filter, child, depth + 1)];
    if (!rest && conditions.every((condition) => !condition)) return { kind: 'total', link, total, value: undefined };
    const counted = rest ? this.#path(rest, child, depth + 1) : constant(1);
    const value = conditions.reduceRight<Formula>((inner, condition) => onlyWhere(condition, inner), counted);
    return { kind: 'total', link, total, value };
  }

  #cross(link: Link, at: number, depth: number): boolean {
    if (depth >= MOST_LINKS_IN_CHAIN)
      throw this.#error(at, `A chain may follow at most ${MOST_LINKS_IN_CHAIN} links. Define a column for part of it.`);
    if (++this.#crossings > MOST_LINK_CROSSINGS)
      throw this.#error(at, `An expression may follow links at most ${MOST_LINK_CROSSINGS} times. Split it.`);
    return canFollow(link, this.#scope.sight);
  }

  #error(at: number, problem: string): RowcastError {
    return expressionError(this.#text, this.#name, at, problem);
  }
}

/** The path from its second name on, if it has one. */
function restOf(path: Path): Path | undefined {
  const [name, ...steps] = path.steps;
  return typeof name === 'string' ? { ...path, name, steps } : undefined;
}
