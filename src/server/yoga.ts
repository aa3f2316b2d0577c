import type { ExecutionResult, GraphQLError } from 'graphql';
import { type Plugin, type YogaServerInstance, createLRUCache, createYoga, isAsyncIterable } from 'graphql-yoga';
import type { Caller } from '../graphql/context.js';
import { checkVariables, useDocumentLimits } from '../graphql/document-limits.js';
import { useExecution } from '../graphql/execution.js';
import { buildSchema } from '../graphql/schema.js';
import { isLarge } from '../graphql/serialise.js';
import type { Limits } from '../service/limits.js';
import { JSON_TYPE } from './transport/respond.js';

/** Where Yoga leaves a result that the route will write to the socket itself. */
export interface StreamSlot {
  events?: AsyncIterable<ExecutionResult>;
  largeResult?: ExecutionResult;
}

interface ServerContext {
  readonly rowcast: Caller;
  readonly streamSlot?: StreamSlot;
  readonly [key: string]: unknown;
}

export type Yoga = YogaServerInstance<ServerContext, object>;

interface YogaOptions {
  readonly limits: Limits;
  readonly basePath: string;
  readonly plugins: readonly Plugin[];
  readonly maskError: (error: unknown) => GraphQLError;
}

export function buildYoga({ limits, basePath, plugins, maskError }: YogaOptions): Yoga {
  return createYoga<ServerContext, object>({
    schema: buildSchema(),
    graphqlEndpoint: `${basePath}/graphql`,
    // The router sees to origins, pages and the size of bodies, the same for every route.
    cors: false,
    graphiql: false,
    landingPage: false,
    multipart: false,
    maxRequestBodySize: false,
    logging: false,
    disposeOnProcessTerminate: false,
    maskedErrors: { maskError },
    parserAndValidationCache: { documentCache: shortDocumentCache(), errorCache: shortDocumentCache() },
    plugins: [
      useDocumentLimits(limits),
      { onParams: ({ params }) => checkVariables(params.variables, limits) } satisfies Plugin,
      useExecution(),
      useStreamSlot(),
      ...plugins,
    ],
  });
}

const LONGEST_CACHED_DOCUMENT = 8192;

/** A long document has rows inline and will not come again, and a cache of those would fill the heap. */
function shortDocumentCache<Value extends object>(): {
  get(text: string): Value | undefined;
  set(text: string, value: Value): void;
} {
  const cache = createLRUCache<Value>({ max: 512 });
  return {
    get: (text) => (text.length <= LONGEST_CACHED_DOCUMENT ? cache.get(text) : undefined),
    set(text, value) {
      if (text.length <= LONGEST_CACHED_DOCUMENT) cache.set(text, value);
    },
  };
}

function useStreamSlot(): Plugin<object, ServerContext> {
  return {
    onResultProcess(step) {
      const { request, result, resultProcessor } = step;
      const { streamSlot } = step.serverContext;
      if (!streamSlot || !resultProcessor || Array.isArray(result)) return;
      const accept = request.headers.get('accept') ?? '';
      if (!isAsyncIterable(result) && (!isLarge(result) || /event-stream|multipart/.test(accept))) return;
      // The result is taken only now, since a later plugin may still replace it.
      step.setResultProcessor((final, { Response }) => {
        if (isAsyncIterable(final)) streamSlot.events = final as AsyncIterable<ExecutionResult>;
        else streamSlot.largeResult = final as ExecutionResult;
        const type = accept.includes('graphql-response')
          ? 'application/graphql-response+json; charset=utf-8'
          : JSON_TYPE;
        return new Response(null, { headers: { 'content-type': type } });
      }, accept);
    },
  };
}
