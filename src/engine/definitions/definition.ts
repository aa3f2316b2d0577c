import type { Columns } from '../values/json.js';

/** What a table knows about itself. Logs store these, so shapes never change. */
export interface TableDefinition {
  table: string;
  columns?: ColumnDefinition[];
  keys?: KeyDefinition[];
  links?: LinkDefinition[];
  checks?: CheckDefinition[];
  access?: AccessRule[];
  audit?: AuditDefinition;
  keep?: Retention;
  /** An expression that gives the name of a style for the whole row. */
  rowStyle?: string;
}

/** A part that is given replaces that part, null clears it, and one that is left out stays. */
export type DefinitionChange = { table: string } & {
  [Part in Exclude<keyof TableDefinition, 'table'>]?: TableDefinition[Part] | null;
};

export const DEFINED_TYPES = ['NUMBER', 'TEXT', 'BOOLEAN', 'JSON'] as const;
export type DefinedType = (typeof DEFINED_TYPES)[number];

export interface ColumnDefinition {
  name: string;
  /** Makes the column computed. */
  expression?: string;
  /** Values of other kinds are refused. */
  type?: DefinedType;
  required?: boolean;
  /** An expression, for a new row that lacks the column. */
  default?: string;
  autoNumber?: { within?: string[] };
  label?: string;
  /** Options of `Intl.NumberFormat` or `Intl.DateTimeFormat`, for display alone. */
  format?: Columns;
  /** An expression that gives a style's name. */
  style?: string;
}

export interface KeyDefinition {
  name: string;
  columns: string[];
  ignoreCase?: boolean;
}

export const LINK_ACTIONS = ['NONE', 'CLEAR', 'RESTRICT', 'CASCADE'] as const;
export type LinkAction = (typeof LINK_ACTIONS)[number];

/** From a table's rows to their parents. */
export interface LinkDefinition {
  name: string;
  columns: string[];
  parent: string;
  /** A key of the parent table. Without it, the one column holds the parent's row id. */
  parentKey?: string;
  /** What the parent calls these rows. By default, their table's name. */
  children?: string;
  mustExist?: boolean;
  /** `NONE` by default. */
  onDelete?: LinkAction;
  onUpdate?: LinkAction;
}

export interface CheckDefinition {
  name: string;
  expression: string;
  message?: string;
}

/** `read` and `write` are expressions. One that is left out allows no row. */
export interface AccessRule {
  role: string;
  read?: string;
  write?: string;
  hide?: string[];
}

export interface AuditDefinition {
  into: string;
  columns?: string[];
}

/** At most `rows` rows, and none whose time in `column` is more than `seconds` ago. */
export interface Retention {
  rows?: number;
  column?: string;
  seconds?: number;
}

export const DEFINITION_PARTS = ['columns', 'keys', 'links', 'checks', 'access', 'audit', 'keep', 'rowStyle'] as const;

export function changeDefinition(old: TableDefinition | undefined, change: DefinitionChange): TableDefinition {
  const parts = DEFINITION_PARTS.map(
    (part) => [part, change[part] === undefined ? old?.[part] : change[part]] as const,
  );
  const given = parts.filter(([, value]) => (Array.isArray(value) ? value.length > 0 : (value ?? null) !== null));
  return { table: change.table, ...Object.fromEntries(given) };
}

/** The other tables that a definition names. */
export function tablesNamedIn({ links, audit }: DefinitionChange): string[] {
  return [...(links ?? []).map(({ parent }) => parent), ...(audit ? [audit.into] : [])];
}

/** Equal for definitions that differ only in what no commit has to keep up: labels, formats, column order and access. */
export function structureOf(definition: TableDefinition | undefined): string {
  const { table: _table, access: _access, columns = [], ...rest } = definition ?? {};
  const rules = columns.map(({ label: _label, format: _format, ...rule }) => rule);
  const withRules = rules.filter((rule) => Object.keys(rule).length > 1).map((rule) => JSON.stringify(rule));
  return JSON.stringify([withRules.toSorted(), rest]);
}
