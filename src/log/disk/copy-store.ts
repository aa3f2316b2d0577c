import { access, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { RootDatabase } from 'lmdb';
import { StorageError, messageOf } from '../storage-error.js';
import { DiskStore, openDatabase } from './disk-store.js';
import { makeDirectory } from './make-directory.js';

/** Copies the store as it is at one moment, while its server goes on writing. */
export async function copyStore(directory: string, target: string): Promise<void> {
  await access(join(directory, 'data.mdb')).catch(() => {
    throw new StorageError(
      `${directory} holds no Rowcast data that this user can read. Give the server's data directory.`,
    );
  });
  let source: RootDatabase<Buffer, Buffer> | undefined;
  let copy: DiskStore | undefined;
  try {
    const syncTarget = await makeDirectory(target);
    if ((await readdir(target)).length > 0)
      throw new StorageError(`${target} is not empty. Back up to a new directory.`);
    source = openDatabase(directory, true);
    copy = new DiskStore(target);
    await copy.copyFrom(source);
    await syncTarget();
  } catch (error) {
    if (error instanceof StorageError) throw error;
    throw new StorageError(`Cannot back up ${directory} to ${target} (${messageOf(error)}). Check the target's disk.`, {
      cause: error,
    });
  } finally {
    await copy?.close();
    await source?.close();
  }
}
