import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { badInput } from '../engine/errors.js';
import { type ReadBudget, unpacksTooLarge } from './read-job.js';

const SIGNATURE_BYTES = 16;
const CHUNK_BYTES = 2 ** 18;

/** A file's first bytes, read as Latin-1. */
export function startOf(chunks: readonly Buffer[]): string {
  return chunks
    .slice(0, SIGNATURE_BYTES)
    .map((chunk) => chunk.toString('latin1', 0, SIGNATURE_BYTES))
    .join('');
}

/** Unpacks a file if it is gzip, off the main thread, and stops as soon as a limit is passed. */
export async function unpacked(chunks: readonly Buffer[], budget: ReadBudget): Promise<readonly Buffer[]> {
  if (!startOf(chunks).startsWith('\x1f\x8b')) return chunks;
  const pieces: Buffer[] = [];
  let bytes = 0;
  let refusal: unknown;
  const collect = async (source: AsyncIterable<Buffer>): Promise<void> => {
    for await (const chunk of source) {
      try {
        budget.signal?.throwIfAborted();
        if ((bytes += chunk.length) > budget.maxUnpackedBytes) throw unpacksTooLarge(budget);
        budget.charge(chunk.length);
      } catch (error) {
        throw (refusal = error);
      }
      pieces.push(chunk);
    }
  };
  try {
    await pipeline(Readable.from(chunks), createGunzip({ chunkSize: CHUNK_BYTES }), collect);
  } catch (error) {
    throw (
      refusal ?? badInput(`The gzip file is damaged (${(error as Error).message}). Check that it was saved in full.`)
    );
  }
  return pieces;
}
