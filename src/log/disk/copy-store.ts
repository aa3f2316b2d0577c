import { access, constants, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { RootDatabase } from 'lmdb';
import { StorageError, messageOf } from '../storage-error.js';
import { betweenCommits } from './directory-lock.js';
import { DiskStore, openDatabase } from './disk-store.js';
import { makeDirectory } from './make-directory.js';

/** Copies the store as it is at one moment, while its server goes on writing. */
export async function copyStore(directory: string, target: string): Promise<void> {
  await access(join(directory, 'data.mdb'), constants.R_OK).catch(() => {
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
    const openSource = (): RootDatabase<Buffer, Buffer> => openDatabase(directory, true);
    const requireWhole = (await canLock(directory)) ? undefined : await watchForWrites(directory);
    source = requireWhole ? openSource() : await betweenCommits(directory, openSource);
    copy = await DiskStore.open(target);
    await copy.copyFrom(source, requireWhole);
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

/** Where it may not write its lock file, LMDB reads without it. That cannot harm a server, but a server can tear the copy. */
function canLock(directory: string): Promise<boolean> {
  return access(join(directory, 'lock.mdb'), constants.W_OK)
    .catch((error: NodeJS.ErrnoException) =>
      error.code === 'ENOENT' ? access(directory, constants.W_OK) : Promise.reject(error),
    )
    .then(
      () => true,
      () => false,
    );
}

/** The result throws if the store has been written to since. */
async function watchForWrites(directory: string): Promise<() => Promise<void>> {
  const writtenAt = async (): Promise<bigint> => (await stat(join(directory, 'data.mdb'), { bigint: true })).mtimeNs;
  const before = await writtenAt();
  return async () => {
    if ((await writtenAt()) === before) return;
    throw new StorageError(
      `${directory} changed during the backup, and this user cannot lock it. Back up as the server's user.`,
    );
  };
}
