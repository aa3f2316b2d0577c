import type { GraphQLField, GraphQLFieldResolver } from 'graphql';
import { LazyList } from './lazy-list.js';

type Resolve = (parent: unknown, args: unknown, scope: unknown) => unknown;

/** One of our resolvers. It takes a `Scope` where GraphQL's take a context, and needs no `info`. */
export interface OwnResolver {
  readonly resolve: Resolve;
  readonly usesScope: boolean;
  /** What stands in the schema. While it still does, no plugin has wrapped it, and `resolve` is called directly. */
  readonly standard: GraphQLFieldResolver<unknown, unknown>;
}

/** Gives a field's resolvers GraphQL's usual form, which plugins can wrap. The scope travels as `info.rootValue`. */
export function standardise(field: GraphQLField<unknown, unknown>): void {
  if (field.subscribe) field.subscribe = standardOf(field.subscribe as Resolve);
  if (!field.resolve) return;
  const resolve = field.resolve as Resolve;
  field.resolve = standardOf(resolve);
  const rowcast: OwnResolver = { resolve, usesScope: resolve.length > 2, standard: field.resolve };
  field.extensions = { ...field.extensions, rowcast };
}

export function ownResolverOf(field: GraphQLField<unknown, unknown>): OwnResolver | undefined {
  return field.extensions.rowcast as OwnResolver | undefined;
}

function standardOf(resolve: Resolve): GraphQLFieldResolver<unknown, unknown> {
  return (parent, args, _context, { rootValue: scope }) => {
    const value = resolve(parent, args, scope);
    return value instanceof LazyList ? value.forPlugins() : value;
  };
}
