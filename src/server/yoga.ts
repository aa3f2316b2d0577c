import type { GraphQLError, GraphQLSchema } from 'graphql';
import { type GraphQLParams, type Plugin, type YogaServerInstance, createYoga, isAsyncIterable } from 'graphql-yoga';
import type { Caller } from '../graphql/context.js';
import type { Documents } from '../graphql/documents/documents.js';
import type { Outcome } from '../graphql/execution/execute.js';
import { useExecution } from '../graphql/execution/use-execution.js';
import { isLarge } from '../graphql/serialise.js';
import { EVENT_STREAM, answerTypeFor, headOf } from './transport/answer-type.js';

/** What passes between a transport and Yoga, beside the request and the response. */
export interface Handover {
  readonly request: Request;
  /** Gives the body that the transport has already parsed, within the limits. */
  readonly parsedBody?: () => GraphQLParams;
  /** Whether the transport sends every outcome itself. Otherwise it sends streams and large results. */
  readonly takesAll?: boolean;
  outcome?: Outcome;
}

interface ServerContext {
  readonly rowcast: Caller;
  readonly handover?: Handover;
  readonly [key: string]: unknown;
}

export type Yoga = YogaServerInstance<ServerContext, object>;

interface YogaOptions {
  readonly schema: GraphQLSchema;
  readonly documents: Documents;
  readonly basePath: string;
  readonly plugins: readonly Plugin[];
  readonly maskError: (error: unknown) => GraphQLError;
}

export function buildYoga({ schema, documents, basePath, plugins, maskError }: YogaOptions): Yoga {
  return createYoga<ServerContext, object>({
    schema,
    graphqlEndpoint: `${basePath}/graphql`,
    // The router sees to origins, pages and the size of bodies, the same for every route.
    cors: false,
    graphiql: false,
    landingPage: false,
    multipart: false,
    maxRequestBodySize: false,
    // Yoga's own check cannot be turned off, and answers any URL that ends with this. None has a line break.
    healthCheckEndpoint: '\n',
    logging: false,
    disposeOnProcessTerminate: false,
    maskedErrors: { maskError },
    // An error may be about the memory that was free at the time, so none is kept.
    parserAndValidationCache: { documentCache: documents, errorCache: { get: () => undefined, set: () => undefined } },
    plugins: [documents.plugin, useExecution(), useHandover(), ...plugins],
  });
}

function useHandover(): Plugin<object, ServerContext> {
  return {
    onRequestParse({ request, serverContext: { handover }, setRequestParser }) {
      // A plugin may have put another request in its place.
      if (handover?.parsedBody && handover.request === request) setRequestParser(handover.parsedBody);
    },
    onResultProcess(step) {
      const { request, result, resultProcessor } = step;
      const { handover } = step.serverContext;
      if (!handover || !resultProcessor || Array.isArray(result)) return;
      const type = isAsyncIterable(result) ? EVENT_STREAM : answerTypeFor(request.headers.get('accept') ?? undefined);
      if (!type || !(handover.takesAll || type === EVENT_STREAM || isLarge(result as object))) return;
      // The result is taken only now, since a later plugin may still replace it.
      step.setResultProcessor((final, { Response }) => {
        handover.outcome = final as Outcome;
        return new Response(null, headOf(handover.outcome, type));
      }, type);
    },
  };
}
