import type { DefinitionChange } from './definition.js';

const BYTES_PER_CHARACTER = 16;
/** An expression is kept parsed, bound and compiled. */
const BYTES_PER_EXPRESSION_CHARACTER = 180;

const known = new WeakMap<DefinitionChange, number>();

/** About what a definition takes in memory, before any row. */
export function bytesOfDefinition(definition: DefinitionChange): number {
  if (!known.has(definition)) {
    const { columns, checks, access, rowStyle } = definition;
    const texts = [
      rowStyle,
      ...(columns ?? []).flatMap((column) => [column.expression, column.default, column.style]),
      ...(checks ?? []).map(({ expression }) => expression),
      ...(access ?? []).flatMap(({ read, write }) => [read, write]),
    ];
    const length = texts.reduce((sum, text) => sum + (text?.length ?? 0), 0);
    known.set(
      definition,
      BYTES_PER_CHARACTER * JSON.stringify(definition).length + BYTES_PER_EXPRESSION_CHARACTER * length,
    );
  }
  return known.get(definition)!;
}
