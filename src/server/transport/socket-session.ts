import type { IncomingMessage } from 'node:http';
import { type ExecutionResult, OperationTypeNode } from 'graphql';
import { CloseCode, type SubscribePayload } from 'graphql-ws';
import type { WebSocket } from 'ws';
import { RowcastError } from '../../engine/errors.js';
import type { Caller } from '../../graphql/context.js';
import type { Outcome } from '../../graphql/execution/execute.js';
import { formatError } from '../../graphql/serialise.js';
import type { Lease } from '../../service/memory-pool.js';
import type { Rights } from '../../service/rights.js';
import { TOKEN_EXPIRED, onExpiry, requireUnexpired } from '../access/expiry.js';
import { type Parts, admit, callerOf, requireOpen } from '../routes/route.js';
import { REQUEST_ENDED } from './request-ended.js';
import type { SocketPauses } from './socket-pauses.js';
import { type ConnectionParams, askYoga } from './socket-request.js';
import type { SocketSender } from './socket-sender.js';
import { MOST_UNPAUSED_BYTES, StartOrder } from './start-order.js';

const GOING_AWAY = 1001;
export const TRY_AGAIN_LATER = 1013;

/** Past the first, an operation is refused when memory is short, however small. Past the second, the socket is not read. */
const FEW_UNANSWERED = 16;
const MOST_UNANSWERED = 1024;
const BYTES_PER_OPERATION = 4096;

/** The operations of one WebSocket. graphql-ws cannot tell an operation from a later one with the same id, so these are ours. */
export class SocketSession {
  readonly #webSocket: WebSocket;
  readonly #request: IncomingMessage;
  readonly #parts: Parts;
  readonly #sender: SocketSender;
  readonly #pauses: SocketPauses;
  readonly #operations = new Map<string, AbortController>();
  /** The ids of the operations that are open subscriptions. */
  readonly #subscriptions = new Set<string>();
  readonly #order = new StartOrder();
  readonly #closed = new AbortController();
  #rights: Rights | undefined;
  #connectionParams: ConnectionParams;
  /** Queries and mutations whose answers are not yet sent, and subscriptions that have not yet opened. */
  #unanswered = 0;
  /** How the socket is to be closed, once nothing is unanswered. */
  #farewell: { readonly code: number; readonly reason: string } | undefined;
  #stopAwaitingExpiry: (() => void) | undefined;

  constructor(
    webSocket: WebSocket,
    request: IncomingMessage,
    parts: Parts,
    sender: SocketSender,
    pauses: SocketPauses,
  ) {
    this.#webSocket = webSocket;
    this.#request = request;
    this.#parts = parts;
    this.#sender = sender;
    this.#pauses = pauses;
  }

  get isAdmitted(): boolean {
    return this.#rights !== undefined;
  }

  async connect(connectionParams: ConnectionParams): Promise<boolean> {
    this.#connectionParams = connectionParams;
    try {
      this.#rights = await admit(this.#parts, this.#request, this.#closed, connectionParams);
      if (!this.#closed.signal.aborted) this.#stopAwaitingExpiry = onExpiry(this.#rights, () => this.#expire());
      return true;
    } catch (error) {
      if (!(error instanceof RowcastError)) throw error;
      this.#parts.logger.debug({ code: error.code }, 'Refused a WebSocket');
      this.#webSocket.close(error.code === 'UNAVAILABLE' ? TRY_AGAIN_LATER : CloseCode.Forbidden, error.code);
      return false;
    }
  }

  /** Runs an operation to its end, and releases `memory` then. */
  async start(id: string, payload: SubscribePayload, byteCount: number, memory: Lease): Promise<void> {
    if (this.#operations.has(id)) {
      memory.release();
      this.#webSocket.close(CloseCode.SubscriberAlreadyExists, `Subscriber for ${id.slice(0, 30)} already exists`);
      return;
    }
    const operation = new AbortController();
    const { signal } = operation;
    this.#operations.set(id, operation);
    if (this.#closed.signal.aborted) this.stop(id);
    const { shortcut } = this.#parts;
    const plan = shortcut?.planFor(payload);
    // Yoga takes longer to start an operation than the shortcut does.
    const { turn, started } = this.#order.join(byteCount > MOST_UNPAUSED_BYTES || (shortcut !== undefined && !plan));
    const onStart = (kind: OperationTypeNode): void => {
      started();
      // A subscription is left to the closing code, on which its client reconnects.
      if (kind !== OperationTypeNode.SUBSCRIPTION) requireOpen(this.#parts);
    };
    const caller = callerOf(this.#parts, this.#rights!, signal, onStart, memory);
    let isUnanswered = true;
    this.#countUnanswered(1);
    try {
      if (turn) await turn;
      requireUnexpired(this.#rights!);
      if (this.#unanswered > FEW_UNANSWERED) memory.resize(Math.max(memory.bytes, BYTES_PER_OPERATION), 0);
      const outcome: Outcome = await (plan
        ? shortcut!.run(plan, payload, caller)
        : askYoga(this.#parts, this.#request, this.#connectionParams, payload, caller));
      started();
      if (Symbol.asyncIterator in outcome) {
        requireUnexpired(this.#rights!);
        if (!signal.aborted) this.#subscriptions.add(id);
        isUnanswered = false;
        this.#countUnanswered(-1);
        await this.#forward(id, outcome, caller);
      } else if (outcome.errors && !('data' in outcome)) {
        await this.#finish(id, operation, outcome.errors);
      } else {
        const isFull = this.#sender.sendResult(id, outcome, signal);
        if (isFull) await isFull;
      }
      await this.#finish(id, operation);
    } catch (error) {
      started();
      await this.#finish(id, operation, [this.#parts.maskError(error)]);
    } finally {
      memory.release();
      caller.answerMemory.release();
      if (isUnanswered) this.#countUnanswered(-1);
    }
  }

  /** The client has completed the operation. Nothing more is sent for it, and its id is free. */
  stop(id: string): void {
    this.#operations.get(id)?.abort(REQUEST_ENDED);
    this.#operations.delete(id);
    this.#subscriptions.delete(id);
  }

  /** Ends an operation with an error, whether or not it has started. */
  refuse(id: string, error: RowcastError): void {
    this.stop(id);
    void this.#sender.send(JSON.stringify({ id, type: 'error', payload: [formatError(this.#parts.maskError(error))] }));
  }

  wrapUp(): void {
    this.#farewell = { code: GOING_AWAY, reason: 'The server is shutting down' };
    this.#leaveIfDone();
  }

  end(): void {
    this.#closed.abort(REQUEST_ENDED);
    this.#stopAwaitingExpiry?.();
    for (const id of this.#operations.keys()) this.stop(id);
  }

  /** After 4403, graphql-ws connects again, and asks its application for connection parameters anew. */
  #expire(): void {
    for (const id of this.#subscriptions) this.refuse(id, TOKEN_EXPIRED);
    this.#farewell ??= { code: CloseCode.Forbidden, reason: TOKEN_EXPIRED.code };
    this.#leaveIfDone();
  }

  #leaveIfDone(): void {
    if (this.#farewell && this.#unanswered === 0) this.#sender.close(this.#farewell.code, this.#farewell.reason);
  }

  async #forward(id: string, events: AsyncIterable<ExecutionResult>, { signal }: Caller): Promise<void> {
    for await (const event of events) {
      if (signal.aborted) return;
      const isFull = this.#sender.sendResult(id, event, signal);
      this.#parts.metrics.noteSent(event);
      if (isFull) await isFull;
    }
  }

  /** Sends the last message, unless the operation is over already. */
  #finish(id: string, operation: AbortController, errors?: ExecutionResult['errors']): Promise<void> | undefined {
    if (this.#operations.get(id) !== operation) return undefined;
    const message = errors ? { id, type: 'error', payload: errors.map(formatError) } : { id, type: 'complete' };
    return this.#sender.send(JSON.stringify(message), operation.signal, () => this.stop(id));
  }

  #countUnanswered(change: number): void {
    this.#unanswered += change;
    this.#pauses.set('unanswered', this.#unanswered >= MOST_UNANSWERED);
    if (change < 0) this.#leaveIfDone();
  }
}
