import { followedAmong } from '../engine/commits/followed-tables.js';
import type { Logger } from '../log/logger.js';
import type { StorageOptions } from '../log/open-log.js';
import type { Service } from '../service/service.js';
import type { Follower } from './follower.js';
import type { PostgresOptions } from './options.js';

/** Throws if Postgres is set up wrongly, but not if it is out of reach. `pg` is loaded only if there is something to follow. */
export async function startFollowing(
  service: Service,
  { postgres, data, nats }: StorageOptions & { readonly postgres?: PostgresOptions },
  logger: Logger,
): Promise<Follower | undefined> {
  if (!postgres) {
    // On NATS, another server may be following.
    const [table] = data === undefined ? [] : followedAmong(service.engine.tables);
    if (table) {
      logger.warn(
        { slot: table.following!.source },
        'Some tables followed Postgres, which keeps its log for them. Give --follow again, or run rowcast unfollow',
      );
    }
    return undefined;
  }
  const { Follower } = await import('./follower.js');
  const follower = new Follower({ service, options: postgres, logger, isTemporary: data === undefined && !nats });
  try {
    await follower.started;
    return follower;
  } catch (error) {
    await follower.close();
    throw error;
  }
}
