const MAGIC = 0x184d2204;
const HAS_BLOCK_CHECKSUMS = 0x10;
const HAS_CONTENT_SIZE = 0x08;
const HAS_DICTIONARY_ID = 0x01;
const IS_STORED = 0x80000000;
const SHORTEST_MATCH = 4;

/**
 * Unpacks an LZ4 frame, the default of Feather files, to exactly `length` bytes. Parquet's LZ4
 * decoders do not serve, since here a block may refer to the blocks before it.
 */
export function unpackLz4Frame(frame: Uint8Array, length: number): Uint8Array {
  const input = Buffer.from(frame.buffer, frame.byteOffset, frame.length);
  if (input.readUInt32LE(0) !== MAGIC) throw new Error('a buffer is not LZ4');
  const flags = input[4]!;
  const output = new Uint8Array(length);
  let written = 0;
  let at = 7 + (flags & HAS_CONTENT_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY_ID ? 4 : 0);
  for (let header = input.readUInt32LE(at); header !== 0; header = input.readUInt32LE(at)) {
    const block = input.subarray(at + 4, at + 4 + (header & ~IS_STORED));
    if (header & IS_STORED) {
      output.set(block, written);
      written += block.length;
    } else written = unpackBlock(block, output, written);
    at += 4 + block.length + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  if (written !== length) throw new Error('an LZ4 buffer has the wrong length');
  return output;
}

/** hyparquet's own decoder fails on an empty block, which a page of nulls has. */
export function unpackLz4Block(block: Uint8Array, length: number): Uint8Array {
  const output = new Uint8Array(length);
  return output.subarray(0, unpackBlock(Buffer.from(block.buffer, block.byteOffset, block.length), output, 0));
}

/** A block is runs of literal bytes, each but the last followed by a copy of earlier output. */
function unpackBlock(block: Buffer, output: Uint8Array, start: number): number {
  let written = start;
  let at = 0;
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let byte = nibble === 15 ? 255 : 0; byte === 255; length += byte) byte = block.readUInt8(at++);
    return length;
  };
  while (at < block.length) {
    const token = block[at++]!;
    const literals = lengthFrom(token >> 4);
    output.set(block.subarray(at, at + literals), written);
    written += literals;
    at += literals;
    if (at >= block.length) break;
    const distance = block.readUInt16LE(at);
    at += 2;
    const end = written + lengthFrom(token & 15) + SHORTEST_MATCH;
    if (distance === 0 || distance > written || end > output.length) throw new Error('an LZ4 buffer is damaged');
    for (; written < end; written++) output[written] = output[written - distance]!;
  }
  return written;
}
