import { type Client, CloseCode, type SubscribePayload, createClient } from 'graphql-ws';
import { refusalOf, unreachable } from './request-error.js';

export type Status = 'connecting' | 'live' | 'reconnecting' | 'locked';

const PING_MS = 10_000;
const LONGEST_RETRY_MS = 3000;

/** The page's one way to the server. URLs are relative to the page, so that it works under any base path. */
export class Server {
  /** The subscriptions that are running, for showing to the user. */
  readonly running = new Set<SubscribePayload>();
  readonly headers: Readonly<Record<string, string>>;
  readonly #socket: Client;
  #onStatus: (status: Status) => void;
  #pongTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(token: string | undefined, onStatus: (status: Status) => void) {
    this.headers = token === undefined ? {} : { authorization: `Bearer ${token}` };
    this.#onStatus = onStatus;
    this.#socket = createClient({
      url: new URL('graphql', location.href).href.replace(/^http/, 'ws'),
      connectionParams: this.headers,
      lazy: false,
      onNonLazyError: () => undefined,
      retryAttempts: Infinity,
      shouldRetry: (cause) => !isForbidden(cause),
      retryWait: (retries) => sleep(Math.min(250 * 2 ** retries, LONGEST_RETRY_MS) * (0.5 + Math.random() / 2)),
      keepAlive: PING_MS,
      on: {
        connected: () => this.#onStatus('live'),
        closed: (event) => {
          clearTimeout(this.#pongTimer);
          this.#onStatus(isForbidden(event) ? 'locked' : 'reconnecting');
        },
        // A connection that died in silence would otherwise look live for minutes.
        ping: (isReceived) => {
          if (!isReceived) this.#pongTimer = setTimeout(() => this.#socket.terminate(), PING_MS);
        },
        pong: () => clearTimeout(this.#pongTimer),
      },
    });
  }

  readonly subscribe: Client['subscribe'] = (operation, sink) => {
    this.running.add(operation);
    const stop = this.#socket.subscribe(operation, sink);
    return () => {
      this.running.delete(operation);
      stop();
    };
  };

  /** Queries and mutations go by HTTP: graphql-ws would send a mutation again after a reconnection. */
  async request<Data>(query: string, variables: object): Promise<Data> {
    const response = await this.fetch('graphql', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ query, variables }),
    });
    const answer = (await response.json().catch(unreachable)) as { data: Data; errors?: unknown };
    if (answer.errors) throw refusalOf(response.status, answer);
    return answer.data;
  }

  /** Throws a `RequestError` unless the status is a success. */
  async fetch(
    url: string,
    init: { method?: string; headers?: Record<string, string>; body?: string } = {},
  ): Promise<Response> {
    const response = await fetch(url, { ...init, headers: { ...init.headers, ...this.headers } }).catch(unreachable);
    if (response.ok) return response;
    const refusal = refusalOf(response.status, await response.json().catch(() => undefined));
    if (refusal.code === 'UNAUTHENTICATED') this.#onStatus('locked');
    throw refusal;
  }

  close(): void {
    this.#onStatus = () => undefined;
    // It rejects if the socket was never opened, and then there is nothing to close.
    Promise.resolve(this.#socket.dispose()).catch(() => undefined);
  }
}

function isForbidden(cause: unknown): boolean {
  return cause instanceof CloseEvent && cause.code === (CloseCode.Forbidden as number);
}

function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
