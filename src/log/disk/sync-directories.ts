import { open } from 'node:fs/promises';
import { dirname } from 'node:path';

/** LMDB flushes its file, but not the entries that lead to it, and a power cut could take those. */
export async function syncDirectories(innermost: string, outermost: string): Promise<void> {
  if (process.platform === 'win32') return;
  for (let directory = innermost; ; directory = dirname(directory)) {
    const handle = await open(directory, 'r');
    await handle.sync().finally(() => handle.close());
    if (directory === outermost) return;
  }
}
