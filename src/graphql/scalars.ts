import { GraphQLError, GraphQLScalarType, valueFromASTUntyped } from 'graphql';
import { describe, isPlainObject } from '../engine/arguments.js';

// The engine checks what is inside a value, since only it can name the cell at fault.

export const jsonScalar: GraphQLScalarType = new GraphQLScalarType({ name: 'JSON' });

export const jsonObjectScalar: GraphQLScalarType = new GraphQLScalarType({
  name: 'JSONObject',
  parseValue: requireObject,
  parseLiteral: (node, variables) => requireObject(valueFromASTUntyped(node, variables)),
});

export const versionScalar: GraphQLScalarType = new GraphQLScalarType({ name: 'Version' });

function requireObject(value: unknown): unknown {
  if (isPlainObject(value)) return value;
  throw new GraphQLError(`A JSONObject must be an object, such as {name: "Al"}, but this is ${describe(value)}.`, {
    extensions: { code: 'BAD_USER_INPUT' },
  });
}
