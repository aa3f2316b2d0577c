import type { LazyList } from './execution/lazy-list.js';

type Resolved<Result> = Result extends readonly (infer Item)[] ? Result | LazyList<Awaited<Item>> : Result;

/** The form of our resolvers, for `generated.ts`. The third argument is a `Scope`, and there is no fourth. */
export type ResolverFn<Result, Parent, Scope, Args> = (
  parent: Parent,
  args: Args,
  scope: Scope,
) => Resolved<Result> | Promise<Result>;
