import {
  type GraphQLAbstractType,
  GraphQLError,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  defaultFieldResolver,
  defaultTypeResolver,
  getArgumentValues,
  isObjectType,
} from 'graphql';
import type { Scope } from '../scope.js';
import type { Field } from './selection.js';

export type Path = GraphQLResolveInfo['path'];

/** Calls a field's resolver. `info` and fresh arguments are made only for one that is not plainly ours. */
export function resolveField(scope: Scope, field: Field, parent: unknown, parentPath: Path | undefined): unknown {
  const { definition, own } = field;
  const { operation } = scope;
  const { resolve } = definition;
  if (own !== undefined && resolve === own.standard) return own.resolve(parent, operation.argumentsOf(field), scope);
  if (resolve === undefined && definition.args.length === 0) {
    const value = (parent as Record<string, unknown> | undefined)?.[definition.name];
    if (typeof value !== 'function') return value;
  }
  const args = getArgumentValues(definition, field.nodes[0]!, operation.variables);
  const info = infoOf(scope, field, pathTo(field, parentPath, field.key));
  return (resolve ?? defaultFieldResolver)(parent, args, operation.context, info);
}

export async function resolveType(
  scope: Scope,
  field: Field,
  abstract: GraphQLAbstractType,
  value: unknown,
  path: Path,
): Promise<GraphQLObjectType> {
  const { plan, context } = scope.operation;
  const resolve = abstract.resolveType ?? defaultTypeResolver;
  const type = plan.schema.getType((await resolve(value, context, infoOf(scope, field, path), abstract)) ?? '');
  if (isObjectType(type) && plan.schema.isSubType(abstract, type)) return type;
  throw new GraphQLError(
    `Abstract type "${abstract.name}" must resolve to one of its object types for ${nameOf(field)}.`,
  );
}

export function nameOf({ parentType, definition }: Field): string {
  return `${parentType.name}.${definition.name}`;
}

export function infoOf(scope: Scope, field: Field, path: Path): GraphQLResolveInfo {
  const { plan, variables } = scope.operation;
  return {
    fieldName: field.definition.name,
    fieldNodes: field.nodes,
    returnType: field.definition.type,
    parentType: field.parentType,
    path,
    schema: plan.schema,
    fragments: plan.fragments,
    rootValue: scope,
    operation: plan.definition,
    variableValues: variables,
  };
}

/** The path of a field, or of an item of its list. */
export function pathTo(field: Field, prev: Path | undefined, key: string | number): Path {
  return { prev, key, typename: typeof key === 'string' ? field.parentType.name : undefined };
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && typeof (value as { then?: unknown }).then === 'function';
}
