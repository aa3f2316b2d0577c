import type { Steps } from '../../engine/steps.js';

// All that is stored is lines of JSON, which brings back lone surrogates and `__proto__` keys exactly.
// The lines are cut into chunks at any byte.

const NEWLINE = 0x0a;

/** Encodes no more than the next chunk needs. All chunks but the last have `chunkBytes`. */
export function* toChunks(lines: Iterable<object>, chunkBytes: number): Generator<Buffer, void> {
  let rest = Buffer.alloc(0);
  let text = '';
  for (const line of lines) {
    text += `${JSON.stringify(line)}\n`;
    if (rest.length + text.length < chunkBytes) continue;
    rest = Buffer.concat([rest, Buffer.from(text)]);
    text = '';
    for (; rest.length >= chunkBytes; rest = rest.subarray(chunkBytes)) yield rest.subarray(0, chunkBytes);
  }
  rest = Buffer.concat([rest, Buffer.from(text)]);
  for (; rest.length > 0; rest = rest.subarray(chunkBytes)) yield rest.subarray(0, chunkBytes);
}

/** The next chunks, `most` of them unless they run out. */
export function* takeChunks(chunks: Iterator<Buffer, void>, most: number = Infinity): Steps<Buffer[]> {
  const taken: Buffer[] = [];
  while (taken.length < most) {
    if (taken.length > 1) yield;
    const next = chunks.next();
    if (next.done) break;
    taken.push(next.value);
  }
  return taken;
}

export function bytesIn(chunks: readonly Uint8Array[]): number {
  return chunks.reduce((bytes, chunk) => bytes + chunk.length, 0);
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Puts lines together again. It keeps parts of the chunks, so the caller must not reuse them. */
export class LineReader {
  #unfinished: Buffer[] = [];

  get isBetweenLines(): boolean {
    return this.#unfinished.length === 0;
  }

  /** The lines that end in `chunk`, parsed. */
  *read(chunk: Buffer): Generator<unknown, void> {
    let from = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, from)) {
      const text = this.isBetweenLines
        ? chunk.toString('utf8', from, end)
        : Buffer.concat([...this.#unfinished.splice(0), chunk.subarray(from, end)]).toString();
      from = end + 1;
      yield parseLine(text);
    }
    if (from < chunk.length) this.#unfinished.push(chunk.subarray(from));
  }
}

function parseLine(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // The parser's own message quotes the text, and rows must stay out of logs.
    throw new Error('a line is not JSON');
  }
}
