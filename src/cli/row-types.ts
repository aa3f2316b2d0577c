import type { PlacedColumn } from '../engine/defined-table.js';
import type { TableDefinition } from '../engine/definitions/definition.js';
import type { ColumnType } from '../engine/storage/column.js';
import { terminalText } from './terminal-text.js';

export interface DescribedTable {
  readonly name: string;
  readonly columns: readonly PlacedColumn[];
  readonly definition: Pick<TableDefinition, 'columns'>;
}

const NESTED = 'Json[] | { [key: string]: Json }';
const ANY_VALUE = `boolean | number | string | ${NESTED}`;
const TYPES: Record<ColumnType, string> = {
  NUMBER: 'number',
  TEXT: 'string',
  BOOLEAN: 'boolean',
  JSON: NESTED,
  MIXED: ANY_VALUE,
  EMPTY: ANY_VALUE,
};

/** A TypeScript module with the type of each table's cells. Names are keys, never identifiers, so none can clash. */
export function rowTypesOf(tables: readonly DescribedTable[]): string {
  return [
    '// Written by `rowcast types`. Where a column has no defined type, this has the type of its present cells.',
    '',
    `export type Json = null | ${ANY_VALUE};`,
    '',
    'export interface Tables {',
    ...tables.flatMap(tableLines),
    '}',
    '',
  ].join('\n');
}

function tableLines({ name, columns, definition }: DescribedTable): string[] {
  if (columns.length === 0) return [`  ${keyOf(name)}: { [column: string]: Json };`];
  const rules = new Map(definition.columns?.map((rule) => [rule.name, rule]));
  const lines = columns
    .toSorted((a, b) => a.position - b.position)
    .map((column) => {
      const { type = column.type, required = false } = rules.get(column.name) ?? {};
      const key = `${column.isComputed ? 'readonly ' : ''}${keyOf(column.name)}${required ? '' : '?'}`;
      // A computed cell whose result is null is missing.
      return `    ${key}: ${TYPES[type]}${required || column.isComputed ? '' : ' | null'};`;
    });
  return [`  ${keyOf(name)}: {`, ...lines, '  };'];
}

function keyOf(name: string): string {
  if (/^[a-z_$][\w$]*$/i.test(name)) return name;
  return terminalText(JSON.stringify(name)).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
}
