import type { IncomingMessage } from 'node:http';
import {
  type DocumentNode,
  type ExecutionArgs,
  type ExecutionResult,
  GraphQLError,
  OperationTypeNode,
  getOperationAST,
} from 'graphql';
import type { SubscribePayload } from 'graphql-ws';
import type { WebSocket } from 'ws';
import { RowcastError } from '../../engine/errors.js';
import { checkVariables } from '../../graphql/document-limits.js';
import type { Rights } from '../../service/rights.js';
import { type Parts, REQUEST_ENDED, admit, callerOf, requireOpen } from '../routes/route.js';
import { SocketSender } from './socket-sender.js';

const GOING_AWAY = 1001;
const FORBIDDEN = 4403;
const TRY_AGAIN_LATER = 1013;

type Outcome = ExecutionResult | AsyncIterable<ExecutionResult>;

/** The operations of one WebSocket. They run through Yoga, so they meet the same plugins and limits as HTTP. */
export class SocketSession {
  readonly sender: SocketSender;
  readonly #webSocket: WebSocket;
  readonly #request: IncomingMessage;
  readonly #parts: Parts;
  readonly #operations = new Set<AbortController>();
  #rights: Rights | undefined;
  #connectionParams: Readonly<Record<string, unknown>> | undefined;
  /** Queries and mutations whose answers are not yet sent. */
  #unanswered = 0;
  #isLeaving = false;

  constructor(webSocket: WebSocket, request: IncomingMessage, parts: Parts) {
    this.sender = new SocketSender(webSocket, request.socket);
    this.#webSocket = webSocket;
    this.#request = request;
    this.#parts = parts;
  }

  async connect(connectionParams: Readonly<Record<string, unknown>> | undefined): Promise<boolean> {
    this.#connectionParams = connectionParams;
    const operation = this.#begin();
    try {
      this.#rights = await admit(this.#parts, this.#request, operation.signal, connectionParams);
      return true;
    } catch (error) {
      if (!(error instanceof RowcastError)) throw error;
      this.#parts.logger.debug({ code: error.code }, 'Refused a WebSocket');
      this.#webSocket.close(error.code === 'UNAVAILABLE' ? TRY_AGAIN_LATER : FORBIDDEN, error.code);
      return false;
    } finally {
      this.#finish(operation);
    }
  }

  /**
   * Runs an operation, for graphql-ws. Errors are returned, since one that is thrown would close the
   * socket. Otherwise `rootValue` is an iterator that sends the results itself, and yields none.
   */
  async start(id: string, payload: SubscribePayload): Promise<ExecutionArgs | readonly GraphQLError[]> {
    const operation = this.#begin();
    let goesOn = false;
    this.#unanswered++;
    try {
      const { args, outcome } = await this.#run(payload, operation.signal);
      if (Symbol.asyncIterator in outcome) {
        goesOn = true;
        return { ...args, rootValue: this.#forwarder(id, outcome, operation) };
      }
      if (outcome.errors && !('data' in outcome)) return outcome.errors;
      await this.sender.sendResult(id, outcome);
      return { ...args, rootValue: nothingMore() };
    } catch (error) {
      return [this.#parts.maskError(error)];
    } finally {
      if (!goesOn) this.#finish(operation);
      this.#unanswered--;
      // graphql-ws sends the closing `complete` or `error` after this returns.
      if (this.#isLeaving) setImmediate(() => this.wrapUp());
    }
  }

  wrapUp(): void {
    this.#isLeaving = true;
    if (this.#unanswered > 0) return;
    this.#webSocket.close(GOING_AWAY, 'The server is shutting down');
    // A client that does not read would keep the closing handshake waiting.
    setTimeout(() => this.#webSocket.terminate(), 1000).unref();
  }

  end(): void {
    for (const operation of this.#operations) this.#finish(operation);
  }

  #begin(): AbortController {
    const operation = new AbortController();
    this.#operations.add(operation);
    return operation;
  }

  #finish(operation: AbortController): void {
    operation.abort(REQUEST_ENDED);
    this.#operations.delete(operation);
  }

  async #run(params: SubscribePayload, signal: AbortSignal): Promise<{ args: ExecutionArgs; outcome: Outcome }> {
    const parts = this.#parts;
    const rowcast = callerOf(parts, this.#rights!, signal);
    const yoga = parts.yoga.getEnveloped({
      rowcast,
      params,
      req: this.#request,
      connectionParams: this.#connectionParams,
    });
    checkVariables(params.variables, parts.service.limits);
    const document = parseWithCode(() => yoga.parse(params.query) as DocumentNode);
    const args: ExecutionArgs = {
      schema: yoga.schema as ExecutionArgs['schema'],
      document,
      operationName: params.operationName,
      variableValues: params.variables,
    };
    const errors = yoga.validate(args.schema, document) as GraphQLError[];
    if (errors.length > 0) return { args, outcome: { errors } };
    const kind = getOperationAST(document, params.operationName)?.operation;
    if (!kind) throw new GraphQLError('Could not tell which operation to run. Name it in operationName.');
    // A subscription is left to the closing code, on which its client reconnects.
    if (kind !== OperationTypeNode.SUBSCRIPTION) requireOpen(parts);
    const run = kind === OperationTypeNode.SUBSCRIPTION ? yoga.subscribe : yoga.execute;
    return { args, outcome: (await run({ ...args, contextValue: await yoga.contextFactory() })) as Outcome };
  }

  #forwarder(
    id: string,
    events: AsyncIterable<ExecutionResult>,
    operation: AbortController,
  ): AsyncIterableIterator<never> {
    const stop = (): IteratorReturnResult<undefined> => {
      this.#finish(operation);
      return { done: true, value: undefined };
    };
    const forward = async (): Promise<void> => {
      for await (const event of events) {
        if (operation.signal.aborted) return;
        const isFull = this.sender.sendResult(id, event);
        this.#parts.metrics.noteSent(event);
        if (isFull) await isFull;
      }
    };
    const iterator: AsyncIterableIterator<never> = {
      [Symbol.asyncIterator]: () => iterator,
      next: () =>
        forward().then(stop, (error: unknown) => {
          stop();
          throw this.#parts.maskError(error);
        }),
      return: () => Promise.resolve(stop()),
    };
    return iterator;
  }
}

async function* nothingMore(): AsyncGenerator<never> {}

/** Yoga gives this code only to documents that come over HTTP. */
function parseWithCode(parse: () => DocumentNode): DocumentNode {
  try {
    return parse();
  } catch (error) {
    if (error instanceof GraphQLError) error.extensions.code ??= 'GRAPHQL_PARSE_FAILED';
    throw error;
  }
}
