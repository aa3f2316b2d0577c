// What a set of definitions means, and whether they fit together, by docs/definitions.md and docs/links.md.
import { EXPRESSIONS } from './rules-expressions.js';

export class Refusal extends Error {
  constructor(readonly code) {
    super(code);
  }
}

export const columnsOf = (definition) => definition.columns ?? [];
export const expressionOf = (definition, name) => columnsOf(definition).find((it) => it.name === name)?.expression;

/** Every link, with its table and its parent's key, in the order of the tables' names. */
export function linksOf(definitions: Map<string, any>) {
  return [...definitions.keys()].toSorted().flatMap((table) =>
    (definitions.get(table).links ?? []).map((link) => {
      const key = definitions.get(link.parent)?.keys?.find(({ name }) => name === link.parentKey);
      return { children: table, onDelete: 'NONE', onUpdate: 'NONE', ...link, table, key };
    }),
  );
}

/** By where each stands. */
function expressionsOf({ columns = [], checks = [], rowStyle }: any) {
  const sites = [
    ...columns.flatMap((column) =>
      ['expression', 'default', 'style'].map((part) => [part + column.name, column[part]]),
    ),
    ...checks.map(({ name, expression }) => [`check${name}`, expression]),
    ['rowStyle', rowStyle],
  ];
  return new Map(sites.filter(([, text]) => text !== undefined) as any);
}

/** Runs an expression on a stand-in row, to find the columns and links that it reads. */
export function trace(links, table, text) {
  const found = { columns: [] as any[], crossed: [] as any[], lacksChildren: false };
  const cross = (link, isUp) => {
    found.crossed.push({ link, isUp });
    found.columns.push(...link.columns.map((column) => [link.table, column]));
    found.columns.push(...(link.key?.columns ?? []).map((column) => [link.parent, column]));
    return rowOf(isUp ? link.parent : link.table);
  };
  const rowOf = (at) => ({
    id: '',
    get: (column) => (found.columns.push([at, column]), null),
    up(name) {
      const link = links.find((it) => it.table === at && it.name === name);
      return link && cross(link, true);
    },
    down(name) {
      const link = links.find((it) => it.parent === at && it.children === name);
      found.lacksChildren ||= !link;
      return link ? [cross(link, false)] : [];
    },
  });
  EXPRESSIONS[text](rowOf(table));
  return found;
}

/** Refuses to take away what an unchanged part of a definition needs. */
export function requireNeeds(before, after) {
  const [oldLinks, links] = [linksOf(before), linksOf(after)];
  for (const link of links) {
    const old = oldLinks.find((it) => it.table === link.table && it.name === link.name && it.parent === link.parent);
    const losesKey = link.parentKey && link.parentKey === old?.parentKey && !link.key;
    if (!after.has(link.parent) || losesKey) throw new Refusal('CONFLICT');
  }
  for (const [table, definition] of after) {
    if (definition.audit && !after.has(definition.audit.into)) throw new Refusal('CONFLICT');
    for (const [site, text] of expressionsOf(before.get(table) ?? {})) {
      if (expressionsOf(definition).get(site) !== text) continue;
      for (const { link, isUp } of trace(oldLinks, table, text).crossed) {
        const fields = isUp ? ['table', 'name'] : ['parent', 'children'];
        if (!links.some((it) => fields.every((field) => it[field] === link[field]))) throw new Refusal('CONFLICT');
      }
    }
  }
}

export function requireSound(definitions) {
  const links = linksOf(definitions);
  const refuseIf = (isWrong) => {
    if (isWrong) throw new Refusal('BAD_USER_INPUT');
  };
  for (const { table, columns, parentKey, key, onDelete, onUpdate } of links) {
    refuseIf(parentKey && key?.columns.length !== columns.length);
    const setsCells = onDelete === 'CLEAR' || onUpdate === 'CLEAR' || onUpdate === 'CASCADE';
    refuseIf(setsCells && columns.some((column) => expressionOf(definitions.get(table), column)));
  }
  const visit = (table, column, path) => {
    const text = expressionOf(definitions.get(table), column);
    if (!text) return;
    refuseIf(path.includes(`${table}.${column}`));
    for (const read of trace(links, table, text).columns) visit(read[0], read[1], [...path, `${table}.${column}`]);
  };
  for (const [table, definition] of definitions) {
    for (const text of expressionsOf(definition).values()) refuseIf(trace(links, table, text).lacksChildren);
    for (const { name } of columnsOf(definition)) visit(table, name, []);
  }
}
