import { Kind, getArgumentValues, valueFromAST } from 'graphql';
import type { Variables } from './plan.js';
import type { Field } from './selection.js';

/** A field's arguments. graphql-js is several times slower, and is asked only about variables that are null or missing. */
export function argumentValuesOf({ definition, nodes: [node] }: Field, variables: Variables): Record<string, unknown> {
  const values: Record<string, unknown> = {};
  for (const { name, type, defaultValue } of definition.args) {
    const given = node!.arguments?.find((argument) => argument.name.value === name)?.value;
    if (!given) {
      if (defaultValue !== undefined) values[name] = defaultValue;
      continue;
    }
    const value =
      given.kind === Kind.VARIABLE ? valueIn(variables, given.name.value) : valueFromAST(given, type, variables);
    if (value === undefined) return getArgumentValues(definition, node!, variables);
    values[name] = value;
  }
  return values;
}

function valueIn(variables: Variables, name: string): unknown {
  return Object.hasOwn(variables, name) ? (variables[name] ?? undefined) : undefined;
}
