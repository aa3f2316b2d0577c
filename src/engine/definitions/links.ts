import { badInput, quote } from '../errors.js';
import { closest } from '../expression/expression-error.js';
import type { LinkAction, LinkDefinition, TableDefinition } from './definition.js';

/** One table's side of a link, or a key: the columns that rows are found by, or with none their id. */
export interface End {
  readonly table: string;
  readonly columns: readonly string[] | undefined;
  readonly ignoreCase: boolean;
}

export interface Link {
  readonly name: string;
  /** What the parent calls its children. */
  readonly children: string;
  readonly child: End & { readonly columns: readonly string[] };
  readonly parent: End;
  readonly mustExist: boolean;
  readonly onDelete: LinkAction;
  readonly onUpdate: LinkAction;
}

const NONE: ReadonlyMap<string, Link> = new Map();

/** The links among some tables, from either side. */
export class Links {
  readonly all: Link[] = [];
  readonly #upward = new Map<string, Map<string, Link>>();
  readonly #downward = new Map<string, Map<string, Link>>();

  constructor(definitions: ReadonlyMap<string, TableDefinition>) {
    for (const { table, links = [] } of definitions.values()) {
      for (const link of links) this.#add(resolve(table, link, definitions.get(link.parent)));
    }
  }

  /** By the link's name. */
  toParents(table: string): ReadonlyMap<string, Link> {
    return this.#upward.get(table) ?? NONE;
  }

  /** By the name of the children. */
  toChildren(table: string): ReadonlyMap<string, Link> {
    return this.#downward.get(table) ?? NONE;
  }

  #add(link: Link): void {
    const namesake = this.toChildren(link.parent.table).get(link.children);
    if (namesake) {
      throw badInput(
        `${nameLink(link.child.table, link)} and link ${quote(namesake.name)} of table ${quote(namesake.child.table)} both call their rows ${quote(link.children)} in table ${quote(link.parent.table)}. Give one of them another name in children.`,
      );
    }
    this.all.push(link);
    const [upward, downward] = [this.#upward.get(link.child.table), this.#downward.get(link.parent.table)];
    this.#upward.set(link.child.table, (upward ?? new Map<string, Link>()).set(link.name, link));
    this.#downward.set(link.parent.table, (downward ?? new Map<string, Link>()).set(link.children, link));
  }
}

export const NO_LINKS: Links = new Links(new Map());

export function nameLink(table: string, { name }: { readonly name: string }): string {
  return `Link ${quote(name)} of table ${quote(table)}`;
}

/** A sentence that offers the likeliest of `names`, or else lists a few. */
export function suggest(word: string, names: Iterable<string>, ifNone: string): string {
  const candidates = [...names];
  const likely = closest(word, candidates);
  if (likely !== undefined) return `Did you mean ${quote(likely)}?`;
  return candidates.length === 0 ? ifNone : `It has ${candidates.slice(0, 8).map(quote).join(', ')}.`;
}

function resolve(table: string, link: LinkDefinition, parent: TableDefinition | undefined): Link {
  const keys = parent?.keys ?? [];
  const key = keys.find(({ name }) => name === link.parentKey);
  if (link.parentKey !== undefined && !key) {
    const names = keys.map(({ name }) => name);
    throw badInput(
      `${nameLink(table, link)} points to the key ${quote(link.parentKey)}, which table ${quote(link.parent)} lacks. ${suggest(link.parentKey, names, 'Define it there first.')}`,
    );
  }
  if (key && key.columns.length !== link.columns.length) {
    throw badInput(
      `${nameLink(table, link)} has ${link.columns.length} columns, but the key ${quote(key.name)} has ${key.columns.length}. Give one for each.`,
    );
  }
  const ignoreCase = key?.ignoreCase ?? false;
  return {
    name: link.name,
    children: link.children ?? table,
    child: { table, columns: link.columns, ignoreCase },
    parent: { table: link.parent, columns: key?.columns, ignoreCase },
    mustExist: link.mustExist ?? false,
    onDelete: link.onDelete ?? 'NONE',
    onUpdate: link.onUpdate ?? 'NONE',
  };
}
