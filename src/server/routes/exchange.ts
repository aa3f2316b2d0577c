import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Rights } from '../../service/rights.js';
import type { Connection } from '../transport/connections.js';
import { REQUEST_ENDED } from '../transport/request-ended.js';
import { type Exchange, type Parts, admit, urlOf } from './route.js';

/** An exchange whose signal and query are made only if its route asks for them. */
export class HttpExchange implements Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly captures: readonly string[];
  readonly connection: Connection;
  readonly #parts: Parts;
  #query: URLSearchParams | undefined;
  #closed: AbortController | undefined;
  #isClosed = false;

  constructor(request: IncomingMessage, response: ServerResponse, captures: readonly string[], parts: Parts) {
    this.request = request;
    this.response = response;
    this.captures = captures;
    this.connection = { socket: request.socket };
    this.#parts = parts;
  }

  get query(): URLSearchParams {
    const url = urlOf(this.request);
    return (this.#query ??= new URLSearchParams(url.includes('?') ? url.slice(url.indexOf('?')) : ''));
  }

  get signal(): AbortSignal {
    this.#closed ??= new AbortController();
    if (this.#isClosed) this.#closed.abort(REQUEST_ENDED);
    return this.#closed.signal;
  }

  readonly admit = (): Promise<Rights> => admit(this.#parts, this.request, this);

  close(): void {
    this.#isClosed = true;
    this.#closed?.abort(REQUEST_ENDED);
  }
}
