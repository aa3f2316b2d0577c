import { checkObject } from '../engine/arguments.js';
import { Engine } from '../engine/engine.js';
import { badInput } from '../engine/errors.js';
import type { Logger } from '../log/logger.js';
import { type StorageOptions, openLog } from '../log/open-log.js';
import { checkPostgresUrl } from './options.js';

export interface UnfollowOptions extends StorageOptions {
  /** The Postgres URL. With null, as when that server is gone for good, the slot is left where it is. */
  readonly url: string | null;
}

const SILENT: Logger = { debug() {}, info() {}, warn() {}, error() {} };

/**
 * Removes a stored database's slot and publication from Postgres, and makes its followed tables ordinary
 * ones, with the rows that they have. No server may be following. Resolves to the slot's name, or null if there was none.
 */
export async function unfollow(options: UnfollowOptions): Promise<string | null> {
  checkObject(options, 'options', ['data', 'nats', 'url']);
  const { url, data, nats } = options;
  if (url !== null) checkPostgresUrl(url);
  if (data === undefined && !nats)
    throw badInput('Give data or nats. A server in memory mode removes its slot by itself when it stops.');
  const [{ connect }, { dropUnlessFollowed, requireSourceHere }, { followingOf }] = await Promise.all([
    import('./connect.js'),
    import('./setup/source.js'),
    import('./target.js'),
  ]);
  const engine = new Engine();
  const log = await openLog(engine, options, SILENT);
  const done = new AbortController();
  try {
    await log.loaded;
    const source = followingOf(engine)?.source;
    if (source === undefined) return null;
    if (url !== null) {
      const client = await connect(url, done.signal, 'queries');
      await requireSourceHere(client, source);
      if (!(await dropUnlessFollowed(client, source)))
        throw new Error('A server is still following Postgres. Stop it, or restart it without --follow, and retry.');
    }
    const { position } = followingOf(engine)!;
    await log.commit({ type: 'follow', source, tables: [], from: position, to: position, keys: [], changes: [] });
    return source;
  } finally {
    done.abort();
    await log.close();
  }
}
