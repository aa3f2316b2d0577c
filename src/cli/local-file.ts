import { createReadStream } from 'node:fs';
import { parse } from 'node:path';
import type { Readable } from 'node:stream';
import { terminalText } from './terminal-text.js';

export const STANDARD_INPUT = '-';

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'There is no such file. Check the path.',
  ENOTDIR: 'There is no such file. Check the path.',
  EISDIR: 'This is a folder. Name a file in it.',
  EACCES: 'You may not read this file. Check its permissions.',
};

/** The file's name without its extension and any `.gz`. Standard input has none, and fills the default table. */
export function tableNameOf(path: string): string {
  return path === STANDARD_INPUT ? 'default' : parse(path.replace(/(?<=[^/])\.gz$/i, '')).name;
}

export function openFile(path: string): Readable {
  return path === STANDARD_INPUT ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 18 });
}

export async function readChunks(path: string, charge: (bytes: number) => void): Promise<Buffer[]> {
  const chunks: Buffer[] = [];
  for await (const chunk of openFile(path) as AsyncIterable<Buffer>) {
    charge(chunk.length);
    chunks.push(chunk);
  }
  return chunks;
}

/** Runs `work`, and puts the file's name before any failure. */
export async function aboutFile<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    const name = path === STANDARD_INPUT ? 'standard input' : path;
    throw new Error(terminalText(`${name}: ${REASONS[code] ?? message}`), { cause: error });
  }
}
