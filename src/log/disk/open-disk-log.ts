import { resolve } from 'node:path';
import type { Engine } from '../../engine/engine.js';
import type { Log } from '../log.js';
import type { Logger } from '../logger.js';
import { StorageError, messageOf } from '../storage-error.js';
import type { Tuning } from '../tuning.js';
import { DiskLog } from './disk-log.js';
import { DiskStore, damaged } from './disk-store.js';
import { makeDirectory } from './make-directory.js';

/** Resolves once all that the directory holds is in the engine. */
export async function openDiskLog(engine: Engine, path: string, logger: Logger, tuning: Tuning): Promise<Log> {
  const directory = resolve(path);
  let store: DiskStore | undefined;
  let log: Log | undefined;
  try {
    const syncDirectory = await makeDirectory(directory);
    store = await DiskStore.open(directory);
    await store.claimFormat(directory);
    await syncDirectory();
    log = new DiskLog(engine, store, logger, tuning);
    await log.loaded;
    return log;
  } catch (error) {
    await store?.close();
    if (error instanceof StorageError) throw error;
    if (log || /^MDB_(INVALID|CORRUPTED|PAGE_NOTFOUND)/.test(messageOf(error)))
      throw damaged(directory, messageOf(error));
    throw new StorageError(
      `Cannot keep data in ${directory} (${messageOf(error)}). Give a directory that this user can write, on a disk with free space.`,
      { cause: error },
    );
  }
}
