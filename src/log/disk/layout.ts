import { createHash } from 'node:crypto';
import { toChunks } from '../format/chunks.js';

// The keys and values of a store, as docs/stored-formats.md describes them.

/** With its checksum and LMDB's page header, a full chunk fills 64 KiB. Equal sizes keep free space usable. */
const CHUNK_BYTES = 65_536 - 64;
const CHECKSUM_BYTES = 8;

export const FORMAT_KEY: Buffer = Buffer.from('format');
/** Its value is the position in the log that the current snapshot stands for. */
export const SNAPSHOT_KEY: Buffer = Buffer.from('current');

const digits = (count: number): string => String(count).padStart(16, '0');
export const logKey = (position: number): Buffer => Buffer.from(`log/${digits(position)}`);
export const snapshotKey = (position: number, index: number): Buffer =>
  Buffer.from(`snapshot/${digits(position)}/${digits(index)}`);
export const LAST: number = Number.MAX_SAFE_INTEGER;

/** Chunks as the store takes them: each with a checksum, since LMDB keeps none. */
export function* toStoredChunks(lines: Iterable<object>): Generator<Buffer, void> {
  for (const chunk of toChunks(lines, CHUNK_BYTES)) yield Buffer.concat([checksumOf(chunk), chunk]);
}

/** Undefined if the checksum is wrong. */
export function fromStoredChunk(value: Buffer): Buffer | undefined {
  const chunk = value.subarray(CHECKSUM_BYTES);
  return checksumOf(chunk).equals(value.subarray(0, CHECKSUM_BYTES)) ? chunk : undefined;
}

function checksumOf(chunk: Buffer): Buffer {
  return createHash('sha256').update(chunk).digest().subarray(0, CHECKSUM_BYTES);
}
