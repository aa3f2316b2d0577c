import { pino } from 'pino';
import pretty from 'pino-pretty';
import type { Logger } from '../log/logger.js';
import { assemble } from '../server/assemble.js';
import { type ListenOptions, type RowcastServer, checkExposure, serverOf } from '../server/create-server.js';
import type { ServerOptions } from '../server/options.js';
import type { Limits } from '../service/limits.js';
import { defineFromFile, parentsFirst } from './define-file.js';
import { startDemo } from './demo.js';
import { type JwtFlags, jwtFrom } from './jwt-flags.js';
import { limitsFrom } from './limit-flags.js';
import { loadFiles } from './load-files.js';
import { type PostgresFlags, postgresFrom } from './postgres-flags.js';
import type { ReadFlags } from './read-flags.js';
import { type StorageFlags, storageFrom } from './storage-flags.js';

export interface ServeFlags extends ListenOptions, JwtFlags, Limits, PostgresFlags, ReadFlags, StorageFlags {
  readonly demo?: boolean;
  readonly define?: string;
  readonly allowOrigin?: string[];
  readonly allowHost?: string[];
  readonly heartbeatMs: number;
  readonly logLevel: string;
  readonly logFormat?: 'json' | 'pretty';
}

/** Runs until a signal ends it. Standard output gets the URL alone, once the server is ready. */
export async function serve(files: readonly string[], flags: ServeFlags): Promise<void> {
  const logger = makeLogger(flags);
  const options: ServerOptions = {
    ...storageFrom(flags),
    postgres: postgresFrom(flags),
    token: process.env.ROWCAST_TOKEN,
    readToken: process.env.ROWCAST_READ_TOKEN,
    jwt: jwtFrom(flags),
    allowOrigins: flags.allowOrigin,
    allowHosts: flags.allowHost,
    heartbeatMs: flags.heartbeatMs,
    limits: limitsFrom(flags),
    logger,
  };
  checkExposure(flags, options);
  const parts = await assemble(options);
  const server = serverOf(parts, options);
  const stopping = closeOnSignal(server, logger);
  try {
    // Probes are answered from the start, but no client sees the database before its files are in.
    const endHold = parts.service.holdClients();
    const url = await listen(server, flags);
    await parts.service.log.loaded;
    await parts.follower?.copied;
    if (flags.define !== undefined) await defineFromFile(parts.service, flags.define);
    await loadFiles(parts.service, parentsFirst(files, parts.service.engine), flags, logger);
    if (flags.demo) await startDemo(parts.service, stopping, logger);
    endHold();
    logger.info({ page: new URL('.', url).href, version: parts.service.engine.version }, 'Ready');
    process.stdout.write(`${url}\n`);
  } catch (error) {
    if (stopping.aborted) return;
    await server.close();
    throw error;
  }
}

function makeLogger({ logLevel, logFormat = process.stderr.isTTY ? 'pretty' : 'json' }: ServeFlags): Logger {
  const stream =
    logFormat === 'pretty'
      ? pretty({
          destination: process.stderr,
          sync: true,
          singleLine: true,
          ignore: 'pid,hostname',
          colorize: process.stderr.isTTY,
        })
      : process.stderr;
  // A closed log pipe is no reason to stop serving.
  process.stderr.on('error', () => undefined);
  return pino({ level: logLevel }, stream);
}

async function listen(server: RowcastServer, { port, host, allowUnauthenticated }: ServeFlags): Promise<string> {
  try {
    return await server.listen({ port, host, allowUnauthenticated });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EADDRINUSE')
      throw new Error(`Port ${port} is in use. Pick another with --port, or --port 0 for any free one.`, {
        cause: error,
      });
    if (code === 'EACCES')
      throw new Error(`You may not listen on port ${port}. Pick one above 1023 with --port.`, { cause: error });
    throw new Error(`Cannot listen on ${host} (${code}). Give --host an address of this machine.`, { cause: error });
  }
}

/** A second signal, as when npm passes Ctrl-C on, changes nothing: closing is bounded in time. */
function closeOnSignal(server: RowcastServer, logger: Logger): AbortSignal {
  const stopping = new AbortController();
  const stop = (signal: string): void => {
    if (stopping.signal.aborted) return;
    logger.info({ signal }, 'Shutting down');
    stopping.abort();
    server.close().then(
      () => process.exit(0),
      (error: unknown) => {
        logger.error({ err: error }, 'Could not shut down cleanly');
        process.exit(1);
      },
    );
  };
  process.on('SIGTERM', stop).on('SIGINT', stop);
  return stopping.signal;
}
