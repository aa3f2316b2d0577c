import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { access, constants, mkdir, open, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

/** More than a new store and its lock files take. */
const TRIAL_BYTES = 128 * 1024;

/**
 * Makes sure that LMDB can start in the directory. Call the result once it has: LMDB flushes its
 * file, but not the entries that lead to it, and a power cut could take those.
 */
export async function makeDirectory(directory: string): Promise<() => Promise<void>> {
  const firstMade = await mkdir(directory, { recursive: true, mode: 0o700 });
  await access(directory, constants.R_OK | constants.W_OK | constants.X_OK);
  if (!['lock.mdb', 'gate-lock'].every((name) => existsSync(join(directory, name)))) {
    // LMDB maps a new lock file before it has any blocks, and on a full disk that kills the process.
    const trial = join(directory, randomUUID());
    await writeFile(trial, Buffer.alloc(TRIAL_BYTES)).finally(() => rm(trial, { force: true }));
  }
  return () => syncDirectories(directory, firstMade ? dirname(firstMade) : directory);
}

async function syncDirectories(innermost: string, outermost: string): Promise<void> {
  if (process.platform === 'win32') return;
  for (let directory = innermost; ; directory = dirname(directory)) {
    const handle = await open(directory, 'r');
    await handle.sync().finally(() => handle.close());
    if (directory === outermost) return;
  }
}
