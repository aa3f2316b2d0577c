import zlib from 'node:zlib';
import { unpacksTooLarge } from '../../read-job.js';

const END_OF_DIRECTORY = 'PK\x05\x06';
const END_OF_DIRECTORY_64 = 'PK\x06\x06';
const DIRECTORY_ENTRY = 0x02014b50;
const LOCAL_HEADER = 0x04034b50;
const IN_ZIP64_FIELD = 0xffffffff;
const DEFLATED = 8;

/** Node has it from 20.15. */
const crc32 = (zlib as { crc32?: (bytes: Buffer) => number }).crc32;

interface Entry {
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly packedSize: number;
  readonly headerAt: number;
}

/** A ZIP archive that unpacks no more than a limit, whatever its headers claim. */
export class ZipReader {
  readonly #file: Buffer;
  readonly #entries = new Map<string, Entry>();
  readonly #limit: { readonly maxUnpackedBytes: number };
  #unpackedBytes = 0;

  constructor(file: Buffer, limit: { readonly maxUnpackedBytes: number }) {
    this.#file = file;
    this.#limit = limit;
    const end = file.lastIndexOf(END_OF_DIRECTORY, undefined, 'latin1');
    if (end < 0) throw new Error('its end is missing');
    let at = file.readUInt32LE(end + 16);
    if (at === IN_ZIP64_FIELD)
      at = Number(file.readBigUInt64LE(file.lastIndexOf(END_OF_DIRECTORY_64, end, 'latin1') + 48));
    while (file.readUInt32LE(at) === DIRECTORY_ENTRY) at = this.#addEntry(at);
  }

  read(name: string): Buffer | undefined {
    const entry = this.#entries.get(name.toLowerCase());
    if (!entry) return undefined;
    const { method, checksum, size, packedSize, headerAt } = entry;
    if ((this.#unpackedBytes += size) > this.#limit.maxUnpackedBytes) throw unpacksTooLarge(this.#limit);
    const start = headerAt + 30 + this.#file.readUInt16LE(headerAt + 26) + this.#file.readUInt16LE(headerAt + 28);
    const packed = this.#file.subarray(start, start + packedSize);
    const bytes = method === DEFLATED ? zlib.inflateRawSync(packed, { maxOutputLength: size + 1 }) : packed;
    if (bytes.length !== size || (crc32 && crc32(bytes) !== checksum)) throw new Error(`${name} in it is damaged`);
    return bytes;
  }

  /** Returns the offset of the next one. */
  #addEntry(at: number): number {
    const file = this.#file;
    const extrasAt = at + 46 + file.readUInt16LE(at + 28);
    const extrasEnd = extrasAt + file.readUInt16LE(at + 30);
    // The extra field with the id 1 holds, in order, the numbers that did not fit.
    let wideAt = extrasAt;
    while (wideAt < extrasEnd && file.readUInt16LE(wideAt) !== 1) wideAt += 4 + file.readUInt16LE(wideAt + 2);
    wideAt -= 4;
    const [size = 0, packedSize = 0, headerAt = 0] = [24, 20, 42].map((offset) => {
      const number = file.readUInt32LE(at + offset);
      return number === IN_ZIP64_FIELD ? Number(file.readBigUInt64LE((wideAt += 8))) : number;
    });
    const name = file
      .toString('utf8', at + 46, extrasAt)
      .replaceAll('\\', '/')
      .toLowerCase();
    this.#entries.set(name, {
      method: file.readUInt16LE(at + 10),
      checksum: file.readUInt32LE(at + 16),
      size,
      packedSize,
      headerAt,
    });
    return extrasEnd + file.readUInt16LE(at + 32);
  }
}

/** An archive with nothing packed and no directory, which is enough for a reader that streams. */
export function storedZip(files: Readonly<Record<string, string>>): Buffer {
  const parts = Object.entries(files).flatMap(([name, text]) => {
    const content = Buffer.from(text);
    const header = Buffer.alloc(30);
    header.writeUInt32LE(LOCAL_HEADER);
    header.writeUInt32LE(content.length, 18);
    header.writeUInt32LE(content.length, 22);
    header.writeUInt16LE(name.length, 26);
    return [header, Buffer.from(name), content];
  });
  return Buffer.concat([...parts, Buffer.from(END_OF_DIRECTORY.padEnd(22, '\0'), 'latin1')]);
}
