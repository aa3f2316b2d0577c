import { type IncomingMessage, type Server, type ServerResponse, createServer as createHttpServer } from 'node:http';
import { once } from 'node:events';
import { type AddressInfo, isIPv6 } from 'node:net';
import type { Duplex } from 'node:stream';
import type { Commit } from '../engine/commands/command.js';
import { badInput } from '../engine/errors.js';
import type { Write } from '../library/database.js';
import { FULL_RIGHTS } from '../service/rights.js';
import { needsCredentials } from './access/authenticate.js';
import { isLoopback } from './access/site-guard.js';
import { assemble } from './assemble.js';
import type { ServerOptions } from './options.js';
import type { Parts } from './routes/route.js';
import { requestHandler } from './routes/router.js';
import { WebSocketOrPlainRequest } from './transport/plain-upgrade.js';
import { timeOutStalledBody } from './transport/stalled-body.js';
import { upgradeHandler } from './transport/web-sockets.js';

export interface ListenOptions {
  /** 4000 by default. 0 picks a free port. */
  readonly port?: number;
  /** 127.0.0.1 by default. */
  readonly host?: string;
  /** Lets the server listen beyond loopback with no token, open to all who can reach it. */
  readonly allowUnauthenticated?: boolean;
}

export interface RowcastServer {
  /** Listens by itself, and resolves to the URL of its GraphQL endpoint. */
  listen(options?: ListenOptions): Promise<string>;
  /** For the `request` event of an application's own HTTP server. */
  readonly handleRequest: (request: IncomingMessage, response: ServerResponse) => void;
  /** For its `upgrade` event. */
  readonly handleUpgrade: (request: IncomingMessage, socket: Duplex, head: Buffer) => void;
  /** Writes as a client with all rights would, through the server's storage and limits. */
  transact(writes: readonly Write[]): Promise<Commit>;
  /** Finishes the writes under way, ends subscriptions so that clients reconnect, closes the storage, and disposes of plugins. */
  close(): Promise<void>;
}

/** How long requests under way may take to finish, once the server is closing. */
const CLOSE_GRACE_MS = 5000;
/** Longer than the idle time of common load balancers, so that they close a connection first. */
const KEEP_ALIVE_MS = 65_000;
/** Node's default, which it drops along with the timeout for a whole request. */
const HEADERS_MS = 60_000;

export async function createServer(options: ServerOptions = {}): Promise<RowcastServer> {
  return serverOf(await assemble(options), options);
}

/** @internal For the command and the tests, which also need the parts. */
export function serverOf(parts: Parts, options: ServerOptions): RowcastServer {
  const { service } = parts;
  const route = requestHandler(parts);
  const handleRequest: RowcastServer['handleRequest'] = (request, response) => {
    timeOutStalledBody(request, response, service.limits.maxStallMs);
    route(request, response);
  };
  const handleUpgrade = upgradeHandler(parts);
  const listeners: Server[] = [];
  let closing: Promise<void> | undefined;

  async function listen(where: ListenOptions = {}): Promise<string> {
    const { port = 4000, host = '127.0.0.1' } = where;
    checkExposure(where, options);
    // With credentials, a page that rebinds its name gains nothing, and the machine's names are unknown.
    if (!isLocal(host)) parts.sites.allowHost(needsCredentials(options) && !options.allowHosts?.length ? '*' : host);
    const listener = createHttpServer(
      {
        keepAliveTimeout: KEEP_ALIVE_MS,
        // An upload may take as long as it needs, as long as it keeps coming.
        requestTimeout: 0,
        headersTimeout: HEADERS_MS,
        IncomingMessage: WebSocketOrPlainRequest,
      },
      handleRequest,
    ).on('upgrade', handleUpgrade);
    await once(listener.listen({ port, host, backlog: 4096 }), 'listening');
    listener.on('error', (error) => parts.logger.error({ err: error }, 'Could not accept a connection'));
    listeners.push(listener);
    return `http://${isIPv6(host) ? `[${host}]` : host}:${(listener.address() as AddressInfo).port}${parts.basePath}/graphql`;
  }

  async function close(): Promise<void> {
    for (const listener of listeners) listener.close();
    service.log.prepareToClose?.();
    try {
      await Promise.all([parts.connections.close(CLOSE_GRACE_MS), parts.follower?.close()]);
      await service.close();
    } finally {
      for (const listener of listeners) listener.closeAllConnections();
      parts.metrics.close();
      await parts.yoga.dispose();
    }
  }

  return {
    listen,
    handleRequest,
    handleUpgrade,
    async transact(writes) {
      // The log applies the command later, so it must not share objects with the caller.
      const command = structuredClone(service.commands.transact(writes));
      await service.log.loaded;
      return service.commit(command, FULL_RIGHTS);
    },
    close: () => (closing ??= close()),
  };
}

/** @internal The command checks this before it loads any data. */
export function checkExposure(
  { host = '127.0.0.1', allowUnauthenticated }: ListenOptions,
  options: ServerOptions,
): void {
  if (isLocal(host) || needsCredentials(options) || allowUnauthenticated === true) return;
  throw badInput(
    `On ${host || 'all addresses'}, anyone who can reach this machine could read and write. Set ROWCAST_TOKEN, accept signed tokens, or say --allow-unauthenticated.`,
  );
}

function isLocal(host: string): boolean {
  return host === 'localhost' || isLoopback(host);
}
