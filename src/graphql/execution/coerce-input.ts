import {
  GraphQLError,
  GraphQLID,
  type GraphQLInputObjectType,
  type GraphQLInputType,
  type GraphQLLeafType,
  GraphQLString,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
  isSpecifiedScalarType,
} from 'graphql';
import { quote } from '../../engine/errors.js';
import type { Coerce, InputWalk } from './input-walk.js';

const coercers = new WeakMap<GraphQLInputType, Coerce>();

/** Checks a value against a type and fills in defaults, as graphql-js does, but stops at the first fault. */
export function coercerOf(type: GraphQLInputType): Coerce {
  let coerce = coercers.get(type);
  if (!coerce) coercers.set(type, (coerce = compile(type)));
  return coerce;
}

function compile(type: GraphQLInputType): Coerce {
  if (isNonNullType(type)) {
    const coerce = coercerOf(type.ofType);
    return (value, walk) =>
      value === null || value === undefined
        ? walk.fail(value, `Expected non-nullable type "${String(type)}" not to be null.`)
        : coerce(value, walk);
  }
  if (isListType(type)) {
    const coerceItem = coercerOf(type.ofType);
    return (value, walk) => {
      if (value === null || value === undefined) return null;
      return Array.isArray(value) ? walk.list(value, coerceItem) : [coerceItem(value, walk)];
    };
  }
  return isInputObjectType(type) ? objectCoercer(type) : leafCoercer(type);
}

function objectCoercer(type: GraphQLInputObjectType): Coerce {
  const definitions = type.getFields();
  const listFields = (): { name: string; type: GraphQLInputType; defaultValue: unknown; coerce: Coerce }[] =>
    Object.values(definitions).map(({ name, type, defaultValue }) => ({
      name,
      type,
      defaultValue,
      coerce: coercerOf(type),
    }));
  // A type may contain itself, so its fields are compiled on first use.
  let fields: ReturnType<typeof listFields> | undefined;
  return (value, walk) => {
    if (value === null || value === undefined) return null;
    if (typeof value !== 'object' || Array.isArray(value))
      return walk.fail(value, `Expected type "${type.name}" to be an object.`);
    const result: Record<string, unknown> = {};
    for (const field of (fields ??= listFields())) {
      const given = (value as Record<string, unknown>)[field.name];
      if (given !== undefined) result[field.name] = walk.member(field.name, given, field.coerce);
      else if (field.defaultValue !== undefined) result[field.name] = field.defaultValue;
      else if (isRequired(field.type))
        walk.fail(value, `Field "${field.name}" of required type "${String(field.type)}" was not provided.`);
    }
    for (const name in value) {
      if (definitions[name]) continue;
      const known = Object.keys(definitions).join(', ');
      walk.fail(value, `Field ${quote(name)} is not defined by type "${type.name}". Its fields are ${known}.`);
    }
    if (type.isOneOf && (Object.keys(result).length !== 1 || Object.values(result)[0] === null))
      walk.fail(value, `Exactly one key must be specified for OneOf type "${type.name}", and not as null.`);
    return result;
  };
}

/** `isNonNullType` is slow to say no, and a filter has many optional fields. */
function isRequired(type: GraphQLInputType): boolean {
  return type[Symbol.toStringTag] === 'GraphQLNonNull';
}

function leafCoercer(type: GraphQLLeafType): Coerce {
  const takesAnyText = type === GraphQLString || type === GraphQLID;
  const isBuiltIn = isEnumType(type) || isSpecifiedScalarType(type);
  return (value: unknown, walk: InputWalk) => {
    if (value === null || value === undefined) return null;
    if (takesAnyText && typeof value === 'string') return value;
    if (!isBuiltIn) walk.checkDepth(value);
    let parsed: unknown;
    try {
      parsed = type.parseValue(isBuiltIn ? abridged(value) : value);
    } catch (error) {
      const { message } = error as Error;
      walk.fail(
        value,
        error instanceof GraphQLError ? message : `Expected type "${type.name}". ${message}`,
        error as Error,
      );
    }
    return parsed === undefined ? walk.fail(value, `Expected type "${type.name}".`) : parsed;
  };
}

const LONGEST_ENUM_VALUE = 200;

/** graphql-js prints all of a value that it refuses. This one is refused as surely, and is short. */
function abridged(value: unknown): unknown {
  if (typeof value === 'string') return value.length > LONGEST_ENUM_VALUE ? `${value.slice(0, 80)}…` : value;
  if (typeof value !== 'object') return value;
  return Array.isArray(value) ? [] : {};
}
