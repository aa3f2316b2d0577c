import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { RootDatabase } from 'lmdb';

const READ_EVERYTHING = `
  const [lmdb, path] = process.argv.slice(1);
  const options = { path, noSubdir: false, readOnly: true, encoding: 'binary', keyEncoding: 'binary' };
  for (const entry of require(lmdb).open(options).getRange());`;
const LONGEST_TRIAL_MS = 600_000;

/**
 * Whether the file lacks pages that are in use, as after an interrupted copy. LMDB maps its file, so
 * reading one kills the process. A sound file can be short too, of free pages, so a child finds out.
 */
export function isCutShort(database: RootDatabase<Buffer, Buffer>, directory: string): boolean {
  const { lastPageNumber, pageSize } = database.getStats() as { lastPageNumber: number; pageSize: number };
  if (statSync(join(directory, 'data.mdb')).size >= (lastPageNumber + 1) * pageSize) return false;
  const args = ['-e', READ_EVERYTHING, createRequire(import.meta.url).resolve('lmdb'), directory];
  const { signal } = spawnSync(process.execPath, args, { stdio: 'ignore', timeout: LONGEST_TRIAL_MS });
  return signal === 'SIGBUS' || signal === 'SIGSEGV';
}
