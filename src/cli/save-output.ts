import { createWriteStream } from 'node:fs';
import { realpath, rename, rm, stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { aboutFile } from './local-file.js';
import { terminalText } from './terminal-text.js';

/** Writes a download to a file, or with no path to standard output. A file is replaced only by a whole download. */
export async function saveOutput(source: Readable, path: string | undefined): Promise<void> {
  if (path === undefined || path === '-') return print(process.stdout.isTTY ? harmless(source) : source);
  await aboutFile(path, async () => {
    const existing = await stat(path).catch(() => undefined);
    // A device or a named pipe must not be replaced.
    if (existing && !existing.isFile()) return pipeline(source, createWriteStream(path));
    const target = existing ? await realpath(path) : path;
    const partial = `${target}.${process.pid}.partial`;
    try {
      await pipeline(source, createWriteStream(partial, { mode: existing?.mode, flush: true }));
      await rename(partial, target);
    } catch (error) {
      await rm(partial, { force: true });
      const { code } = error as NodeJS.ErrnoException;
      throw code === 'ENOENT' || code === 'EACCES'
        ? new Error('Its folder does not exist, or you may not write there.')
        : error;
    }
  });
}

export async function print(source: Iterable<string> | AsyncIterable<string | Buffer>): Promise<void> {
  try {
    await pipeline(source, process.stdout);
  } catch (error) {
    // A reader such as `head` has seen enough.
    if (!['EPIPE', 'ECONNRESET'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
}

async function* harmless(source: Readable): AsyncGenerator<string> {
  for await (const text of source.setEncoding('utf8') as AsyncIterable<string>)
    yield text.replace(/\r$/, '').split(/\r?\n/).map(terminalText).join('\n');
}
