import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { open } from 'lmdb';
import { StorageError } from '../storage-error.js';

export type Unlock = () => Promise<void>;

const TRIES = 4;

/**
 * Node has no file locks, but LMDB's table of readers rests on them, so a killed process drops out
 * of it. The lock is an empty database, and its holder is the only reader of that.
 */
export async function lockDirectory(directory: string): Promise<Unlock> {
  for (let tries = 1; ; tries++) {
    const unlock = await tryLock(directory);
    if (unlock) return unlock;
    if (tries === TRIES) {
      throw new StorageError(
        `Another Rowcast server is using ${directory}. Stop it, or give this one a directory of its own.`,
      );
    }
    // Two that start together see each other, and both stand back.
    await delay(20 + Math.random() * 100);
  }
}

async function tryLock(directory: string): Promise<Unlock | undefined> {
  const database = open({ path: join(directory, 'owner'), noSubdir: true, overlappingSync: false });
  let reader: { done(): void } | undefined;
  const unlock = async (): Promise<void> => {
    reader?.done();
    await database.close();
  };
  // Each line has a process id, a thread, and a transaction or else a dash.
  const countReaders = (): number => database.readerList().match(/^\s*\d+ \w+ \d+$/gm)?.length ?? 0;
  try {
    database.readerCheck();
    // Look first: a holder in another container can have our process id, and LMDB is slow to refuse that.
    if (countReaders() === 0) reader = database.useReadTransaction();
    if (reader && countReaders() === 1) return unlock;
  } catch {
    // Such a holder has come in between.
  }
  await unlock();
  return undefined;
}
