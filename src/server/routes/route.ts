import type { IncomingMessage, ServerResponse } from 'node:http';
import type { GraphQLError } from 'graphql';
import { RowcastError, badInput } from '../../engine/errors.js';
import type { Caller } from '../../graphql/context.js';
import type { FeedHub } from '../../graphql/live/feed-hub.js';
import type { Logger } from '../../log/logger.js';
import type { Follower } from '../../postgres/follower.js';
import type { Lease } from '../../service/memory-pool.js';
import type { Rights } from '../../service/rights.js';
import type { Service } from '../../service/service.js';
import type { Authenticate } from '../access/authenticate.js';
import type { SiteGuard } from '../access/site-guard.js';
import type { Metrics } from '../metrics.js';
import type { Shortcut } from '../shortcut.js';
import type { Connection, Connections } from '../transport/connections.js';
import type { Yoga } from '../yoga.js';

/** The pieces of one server. */
export interface Parts {
  readonly service: Service;
  /** Undefined unless the server follows Postgres. */
  readonly follower: Follower | undefined;
  readonly feeds: FeedHub;
  readonly yoga: Yoga;
  /** Undefined on a server with plugins. */
  readonly shortcut: Shortcut | undefined;
  readonly sites: SiteGuard;
  readonly authenticate: Authenticate;
  readonly connections: Connections;
  readonly metrics: Metrics;
  readonly logger: Logger;
  readonly basePath: string;
  readonly maskError: (error: unknown) => GraphQLError;
}

/** One HTTP request and its answer. */
export interface Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  /** The groups that the route's pattern caught, still percent-encoded. */
  readonly captures: readonly string[];
  readonly query: URLSearchParams;
  readonly connection: Connection;
  /** Aborted when the response closes. */
  readonly signal: AbortSignal;
  /** The client's rights. A route of kind `data` must ask before it touches any. */
  admit(): Promise<Rights>;
  /** Aborts `signal` ahead of the response's close. */
  close(): void;
}

/** A handler may throw a `RowcastError`, which is sent as a refusal with a fitting status. */
export interface Route {
  /** `probe` is open to all. `page` holds no data, so another site may link to it. */
  readonly kind: 'probe' | 'page' | 'data';
  /** `GET` covers `HEAD`. */
  readonly methods: readonly ('GET' | 'POST')[];
  /** Matched against the path below the base path. */
  readonly path: RegExp;
  /** Lets two routes share a path. */
  readonly accepts?: (request: IncomingMessage) => boolean;
  handle(exchange: Exchange, parts: Parts): void | Promise<void>;
}

/** Express takes its mount path off `url`, and keeps the whole in `originalUrl`. */
export function urlOf(request: IncomingMessage & { originalUrl?: string }): string {
  return request.originalUrl ?? request.url ?? '/';
}

/** The path below the base path, not normalised, so that `..` can be a table's name. */
export function pathOf({ basePath }: Parts, request: IncomingMessage): string | undefined {
  const [path = ''] = urlOf(request).split('?', 1);
  return path === basePath || path.startsWith(`${basePath}/`) ? path.slice(basePath.length) : undefined;
}

export function requireOpen({ connections }: Parts): void {
  if (connections.isClosing) throw new RowcastError('UNAVAILABLE', 'The server is shutting down. Retry.');
}

/** The one way in to the data, for every transport. */
export async function admit(
  parts: Parts,
  request: IncomingMessage,
  client: { readonly signal: AbortSignal },
  connectionParams?: Readonly<Record<string, unknown>>,
): Promise<Rights> {
  const rights = await parts.authenticate(request, connectionParams);
  parts.service.requireLoaded();
  const minVersion = connectionParams?.minVersion ?? request.headers['rowcast-min-version'];
  if (minVersion !== undefined) await parts.service.reach(checkVersion(minVersion), client.signal);
  return rights;
}

export function callerOf(
  { service, feeds }: Parts,
  rights: Rights,
  signal: AbortSignal,
  onStart: Caller['onStart'],
  requestMemory: Lease,
): Caller {
  return { service, feeds, rights, signal, onStart, requestMemory, answerMemory: service.answers.lease() };
}

function checkVersion(value: unknown): number {
  if ((typeof value === 'string' || typeof value === 'number') && /^\d{1,15}$/.test(String(value)))
    return Number(value);
  throw badInput('Rowcast-Min-Version must be a whole number: the version that a mutation answered with.');
}
