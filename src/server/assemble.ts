import { pino } from 'pino';
import { Engine } from '../engine/engine.js';
import { badInput } from '../engine/errors.js';
import { Documents } from '../graphql/documents/documents.js';
import { FeedHub } from '../graphql/live/feed-hub.js';
import { maskError } from '../graphql/mask-error.js';
import { buildSchema } from '../graphql/schema.js';
import { engineOf } from '../library/database.js';
import { openLog } from '../log/open-log.js';
import { startFollowing } from '../postgres/start-following.js';
import { resolveLimits } from '../service/limits.js';
import { Service } from '../service/service.js';
import { authenticator } from './access/authenticate.js';
import { SiteGuard } from './access/site-guard.js';
import { Metrics } from './metrics.js';
import { type ServerOptions, checkOptions } from './options.js';
import type { Parts } from './routes/route.js';
import { Shortcut } from './shortcut.js';
import { Connections } from './transport/connections.js';
import { buildYoga } from './yoga.js';

const DEFAULT_HEARTBEAT_MS = 15_000;

/** Makes a server's pieces. All that can refuse the options, except Postgres, runs before the log is opened. */
export async function assemble(options: ServerOptions): Promise<Parts> {
  checkOptions(options);
  const { basePath = '', plugins = [], logger = pino({ level: 'warn' }, process.stderr) } = options;
  const limits = resolveLimits(options.limits);
  const sites = new SiteGuard({ ...options, logger });
  const engine = options.database ? engineOf(options.database) : new Engine();
  if (!engine) throw badInput('database must be a Database from the same copy of rowcast.');
  const authenticate = await authenticator(options, engine, logger);
  const mask: Parts['maskError'] = (error) => maskError(error, (bug) => logger.error({ err: bug }, 'Unexpected error'));
  const [schema, documents] = [buildSchema(), new Documents(limits)];
  const yoga = buildYoga({ schema, documents, basePath, plugins, maskError: mask });

  const service = new Service(engine, await openLog(engine, options, logger), limits);
  const follower = await startFollowing(service, options, logger).catch(async (error: unknown) => {
    await service.close();
    await yoga.dispose();
    throw error;
  });
  const feeds = new FeedHub(service, { sharesWork: plugins.length === 0 });
  const connections = new Connections(limits, options.heartbeatMs ?? DEFAULT_HEARTBEAT_MS, logger);
  const metrics = new Metrics(service, feeds, connections, follower?.status);
  return {
    service,
    follower,
    feeds,
    yoga,
    shortcut: plugins.length === 0 ? new Shortcut(schema, documents, mask) : undefined,
    sites,
    authenticate,
    connections,
    metrics,
    logger,
    basePath,
    maskError: mask,
  };
}
