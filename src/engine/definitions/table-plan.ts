import { quote } from '../errors.js';
import { bindExpression } from '../formulas/bind.js';
import { type Formula, call, columnsReadBy, constant, crossingsOf } from '../formulas/formula.js';
import { compareText } from '../values/text.js';
import type { ColumnDefinition, TableDefinition } from './definition.js';
import type { Link, Links } from './links.js';

export interface ColumnFormula {
  readonly column: string;
  readonly formula: Formula;
}

export interface BoundRule {
  readonly read: Formula;
  readonly write: Formula;
  readonly hidden: ReadonlySet<string>;
}

/** An expression of a definition. */
export interface Site {
  /** Where it stands, in words. */
  readonly name: string;
  readonly text: string;
}

/** One table's definition, with its expressions bound. */
export class TablePlan {
  readonly definition: TableDefinition;
  /** A new order of columns rebuilds nothing, so whatever is built goes by their names. */
  readonly columnsByName: readonly ColumnDefinition[];
  readonly computed: ColumnFormula[] = [];
  readonly computedNames: ReadonlySet<string>;
  readonly defaults: (ColumnFormula & { readonly readsCells: boolean })[] = [];
  readonly numbered: readonly ColumnDefinition[];
  readonly fillsNewRows: boolean;
  /** With no column, the style of whole rows. */
  readonly styles: { column: string | undefined; formula: Formula }[] = [];
  readonly checks: { name: string; message: string | undefined; formula: Formula }[] = [];
  readonly access = new Map<string, BoundRule>();
  /** The links that each expression crosses, to its parent or to its children. */
  readonly crossings: { site: Site; link: Link; isUpward: boolean }[] = [];

  constructor(definition: TableDefinition, links: Links) {
    const { table, columns = [], checks = [], access = [], rowStyle } = definition;
    const bind = (text: string, name: string, ...callerValues: ('claim' | 'now')[]): Formula => {
      const formula = bindExpression(text, name, { links, table, callerValues });
      for (const { kind, link } of crossingsOf(formula))
        this.crossings.push({ site: { name, text }, link, isUpward: kind === 'lookup' });
      return formula;
    };
    const names = siteNames(table);

    this.columnsByName = columns.toSorted((a, b) => compareText(a.name, b.name));
    for (const { name: column, expression, style } of this.columnsByName) {
      if (expression !== undefined) this.computed.push({ column, formula: bind(expression, names.expression(column)) });
      if (style !== undefined) this.styles.push({ column, formula: call('text', bind(style, names.style(column))) });
    }
    for (const { name: column, default: initial } of columns) {
      if (initial === undefined) continue;
      const formula = bind(initial, names.default(column), 'claim', 'now');
      this.defaults.push({ column, formula, readsCells: columnsReadBy(table, formula).length > 0 });
    }
    if (rowStyle !== undefined)
      this.styles.push({ column: undefined, formula: call('text', bind(rowStyle, names.rowStyle())) });
    for (const { name, expression, message } of checks)
      this.checks.push({ name, message, formula: bind(expression, names.check(name)) });
    for (const { role, read, write, hide } of access) {
      this.access.set(role, {
        read: read === undefined ? constant(false) : bind(read, names.read(role), 'claim'),
        write: write === undefined ? constant(false) : bind(write, names.write(role), 'claim'),
        hidden: new Set(hide),
      });
    }
    this.definition = definition;
    this.numbered = columns.filter(({ autoNumber }) => autoNumber);
    this.fillsNewRows = this.defaults.length + this.numbered.length > 0;
    this.computedNames = new Set(this.computed.map(({ column }) => column));
  }
}

/** Every expression of a definition, named as its plan names it. */
export function sitesOf({ table, columns = [], checks = [], access = [], rowStyle }: TableDefinition): Site[] {
  const names = siteNames(table);
  const sites = [
    ...columns.flatMap((column) =>
      (['expression', 'default', 'style'] as const).map((part) => ({
        name: names[part](column.name),
        text: column[part],
      })),
    ),
    { name: names.rowStyle(), text: rowStyle },
    ...checks.map(({ name, expression }) => ({ name: names.check(name), text: expression })),
    ...access.flatMap((rule) =>
      (['read', 'write'] as const).map((part) => ({ name: names[part](rule.role), text: rule[part] })),
    ),
  ];
  return sites.filter((site): site is Site => site.text !== undefined);
}

type SiteKind = 'expression' | 'default' | 'style' | 'rowStyle' | 'check' | 'read' | 'write';

function siteNames(table: string): Record<SiteKind, (name?: string) => string> {
  const named =
    (words: string) =>
    (name?: string): string =>
      `${words}${name === undefined ? '' : ` ${quote(name)}`} of table ${quote(table)}`;
  return {
    expression: named('The expression of column'),
    default: named('The default of column'),
    style: named('The style of column'),
    rowStyle: named('The rowStyle'),
    check: named('Check'),
    read: named('The read rule for role'),
    write: named('The write rule for role'),
  };
}
