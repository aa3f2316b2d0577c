import { resolve } from 'node:path';
import { checkString } from '../engine/arguments.js';

/**
 * Copies a server's `data` directory to `target`, which must be new or empty. The server may be
 * running: the copy has every commit up to one moment. To restore it, give it as `data`.
 */
export async function backUp(data: string, target: string): Promise<void> {
  const { copyStore } = await import('./disk/copy-store.js');
  await copyStore(resolve(checkString(data, 'data')), resolve(checkString(target, 'target')));
}
