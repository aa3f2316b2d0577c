import { resolve } from 'node:path';
import type { Engine } from '../../engine/engine.js';
import type { Log } from '../log.js';
import type { Logger } from '../logger.js';
import { StorageError, messageOf } from '../storage-error.js';
import type { Tuning } from '../tuning.js';
import { type Unlock, lockDirectory } from './directory-lock.js';
import { DiskLog } from './disk-log.js';
import { DiskStore, damaged } from './disk-store.js';
import { makeDirectory } from './make-directory.js';

/** Resolves once all that the directory holds is in the engine. */
export async function openDiskLog(engine: Engine, path: string, logger: Logger, tuning: Tuning): Promise<Log> {
  const directory = resolve(path);
  let unlock: Unlock | undefined;
  let store: DiskStore | undefined;
  let log: Log | undefined;
  try {
    const syncDirectory = await makeDirectory(directory);
    unlock = await lockDirectory(directory);
    store = new DiskStore(directory);
    await store.claimFormat(directory);
    await syncDirectory();
    log = new DiskLog(engine, store, unlock, logger, tuning);
    await log.loaded;
    return log;
  } catch (error) {
    await store?.close();
    await unlock?.();
    if (error instanceof StorageError) throw error;
    if (log || /^MDB_(INVALID|CORRUPTED|PAGE_NOTFOUND)/.test(messageOf(error)))
      throw damaged(directory, messageOf(error));
    throw new StorageError(
      `Cannot keep data in ${directory} (${messageOf(error)}). Give a directory that this user can write, on a disk with room.`,
      { cause: error },
    );
  }
}
