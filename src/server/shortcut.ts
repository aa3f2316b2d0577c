import type { ExecutionResult, GraphQLError, GraphQLSchema } from 'graphql';
import { isPlainObject } from '../engine/arguments.js';
import type { Caller } from '../graphql/context.js';
import type { Documents } from '../graphql/documents/documents.js';
import { type Outcome, execute } from '../graphql/execution/execute.js';
import { type Plan, type Variables, planOf } from '../graphql/execution/plan.js';

/** A request's parameters, once `planFor` has found a plan for them. */
export interface Params {
  readonly query: string;
  readonly operationName?: string | null;
  readonly variables?: Variables | null;
  readonly extensions?: object | null;
}

const PARAMETERS = new Set(['query', 'operationName', 'variables', 'extensions']);

/**
 * On a server with no plugins, Yoga has nothing left to decide about a well-formed request for a
 * document that it has accepted before. Such a request goes straight to the same `execute`.
 */
export class Shortcut {
  readonly #schema: GraphQLSchema;
  readonly #documents: Documents;
  readonly #maskError: (error: unknown) => GraphQLError;

  constructor(schema: GraphQLSchema, documents: Documents, maskError: (error: unknown) => GraphQLError) {
    this.#schema = schema;
    this.#documents = documents;
    this.#maskError = maskError;
  }

  /** Undefined for a request that must go through Yoga. */
  planFor(params: unknown): Plan | undefined {
    if (!isPlainObject(params)) return undefined;
    const { query, operationName, variables, extensions } = params as Params;
    if (typeof query !== 'string' || !isPlainObject(variables ?? {}) || !isPlainObject(extensions ?? {}))
      return undefined;
    for (const name in params as Params) if (!PARAMETERS.has(name)) return undefined;
    const document = this.#documents.validFor(query);
    return document && planOf(this.#schema, document, operationName ?? undefined);
  }

  async run(plan: Plan, { variables }: Params, caller: Caller): Promise<Outcome> {
    const outcome = await execute(plan, variables, { rowcast: caller });
    return Symbol.asyncIterator in outcome ? new MaskedEvents(outcome, this.#masked) : this.#masked(outcome);
  }

  readonly #masked = (result: ExecutionResult): ExecutionResult =>
    result.errors ? { ...result, errors: result.errors.map(this.#maskError) } : result;
}

class MaskedEvents implements AsyncIterableIterator<ExecutionResult> {
  readonly #events: AsyncIterator<ExecutionResult>;
  readonly #mask: (result: ExecutionResult) => ExecutionResult;

  constructor(events: AsyncIterable<ExecutionResult>, mask: (result: ExecutionResult) => ExecutionResult) {
    this.#events = events[Symbol.asyncIterator]();
    this.#mask = mask;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<ExecutionResult>> {
    return this.#events.next().then((step) => (step.done ? step : { value: this.#mask(step.value) }));
  }

  return(): Promise<IteratorResult<ExecutionResult>> {
    return this.#events.return!();
  }
}
