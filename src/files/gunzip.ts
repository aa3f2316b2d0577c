import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { badInput } from '../engine/errors.js';
import { type ReadBudget, unpacksTooLarge } from './read-job.js';

const CHUNK_BYTES = 2 ** 18;

export function isGzip(start: string): boolean {
  return start.startsWith('\x1f\x8b');
}

/** Unpacks off the main thread, and stops as soon as a limit is passed. */
export async function gunzipped(chunks: readonly Buffer[], budget: ReadBudget): Promise<Buffer[]> {
  const unpacked: Buffer[] = [];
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
      unpacked.push(chunk);
    }
  };
  try {
    await pipeline(Readable.from(chunks), createGunzip({ chunkSize: CHUNK_BYTES }), collect);
  } catch (error) {
    throw (
      refusal ?? badInput(`The gzip file is damaged (${(error as Error).message}). Check that it was saved in full.`)
    );
  }
  return unpacked;
}
