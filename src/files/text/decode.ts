import iconv from 'iconv-lite';
import { badInput, quote } from '../../engine/errors.js';
import { LIGHT_SLICE, type Steps, inSlices } from '../../engine/steps.js';
import type { ReadJob } from '../read-job.js';
import { refuseKnownBinary, refuseOtherBinary } from './foreign-files.js';
import { byteOrderMark, firstNonUtf8, legacyKindOf, unmarkedUtf16 } from './guess-encoding.js';
import { lineOfOffset } from './lines.js';

const COPY_BYTES = 2 ** 20;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** The file as well-formed UTF-8, with no byte-order mark. No byte is ever replaced in silence. */
export function* decode(chunks: readonly Buffer[], job: ReadJob): Steps<Buffer> {
  const { encoding: given, spell } = job.options;
  // iconv-lite also takes base64 and hex, for which decoding means the reverse.
  if (given !== undefined && (/base.?64|hex/i.test(given) || !iconv.encodingExists(given)))
    throw badInput(`${spell('encoding', given)} is not known. Give a name such as utf-8, windows-1251 or shift_jis.`);

  const file = yield* joined(chunks, job);
  refuseKnownBinary(file);
  const mark = byteOrderMark(file);
  const bytes = file.subarray(mark?.length);
  const encoding = mark?.encoding ?? given ?? unmarkedUtf16(bytes);
  if (encoding !== undefined && !/^utf-?8$/i.test(encoding)) {
    const text = yield* transcoded(bytes, encoding, job);
    refuseOtherBinary(text);
    return text;
  }

  refuseOtherBinary(bytes);
  const badAt = yield* firstNonUtf8(bytes);
  if (badAt < 0) return bytes;
  const line = yield* lineOfOffset(bytes, badAt);
  const kind = encoding === undefined ? yield* legacyKindOf(bytes) : 'partly UTF-8';
  if (kind === 'partly UTF-8') {
    throw badInput(
      `Line ${line} has a byte that is not UTF-8, in ${quote(wordAt(bytes, badAt, 'utf-8'))}. Retype that character, or, if the whole file is in another encoding, name it with ${spell('encoding', 'NAME')}.`,
    );
  }
  const word = quote(wordAt(bytes, badAt, 'windows-1252'));
  if (kind === 'other') {
    throw badInput(
      `The file's encoding is not UTF-8, and as windows-1252 line ${line} would hold ${word}. Save it as UTF-8, or name its encoding, as in ${spell('encoding', 'windows-1251')} or ${spell('encoding', 'shift_jis')}.`,
    );
  }
  job.notes.add(
    `The file is not UTF-8, so it was read as windows-1252: line ${line} holds ${word}. If that is wrong, give ${spell('encoding', 'NAME')}.`,
  );
  return yield* transcoded(bytes, 'windows-1252', job);
}

export function* joined(chunks: readonly Buffer[], { charge }: ReadJob): Steps<Buffer> {
  if (chunks.length === 1) return chunks[0]!;
  const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  charge(length);
  const whole = Buffer.allocUnsafe(length);
  let offset = 0;
  for (const chunk of chunks) {
    const start = offset;
    yield* inSlices(chunk.length, COPY_BYTES, (from, to) => void chunk.copy(whole, start + from, from, to));
    offset += chunk.length;
    if (Math.floor(offset / COPY_BYTES) > Math.floor(start / COPY_BYTES)) yield;
  }
  return whole;
}

function* transcoded(bytes: Buffer, encoding: string, job: ReadJob): Steps<Buffer> {
  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  const isUtf16 = /^(utf-?16|ucs-?2)/i.test(encoding);
  const parts: Buffer[] = [];
  const refuse = function* (goodText: string): Steps<never> {
    const before = yield* joined([...parts, Buffer.from(goodText)], job);
    const line = yield* lineOfOffset(before, before.length);
    throw badInput(
      `Line ${line} has bytes that are not ${encoding}. Save the file again as UTF-8, or name its encoding with ${job.options.spell('encoding', 'NAME')}.`,
    );
  };

  let held = '';
  for (let from = 0; from < bytes.length; from += LIGHT_SLICE) {
    const isLast = from + LIGHT_SLICE >= bytes.length;
    let text = held + decoder.write(bytes.subarray(from, from + LIGHT_SLICE)) + (isLast ? (decoder.end() ?? '') : '');
    // A slice may end between the halves of a pair.
    held = !isLast && /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    text = text.slice(0, text.length - held.length);
    // Decoders mark what they cannot read with U+FFFD, but in UTF-16 that can only be the file's own.
    const badAt = isUtf16 ? text.search(LONE_SURROGATE) : text.indexOf('\ufffd');
    if (badAt >= 0) yield* refuse(text.slice(0, badAt));
    parts.push(Buffer.from(text));
    job.charge(parts.at(-1)!.length);
    yield;
  }
  if (isUtf16 && bytes.length % 2 === 1) yield* refuse('');
  return yield* joined(parts, job);
}

/** The word around a byte, by which a reader can tell whether the encoding is right. */
function wordAt(bytes: Buffer, at: number, encoding: iconv.Encoding): string {
  const isInWord = (byte: number = 0): boolean => byte >= 0x80 || /\w/.test(String.fromCharCode(byte));
  let from = at;
  let to = at;
  while (at - from < 20 && isInWord(bytes[from - 1])) from--;
  while (to - at < 20 && isInWord(bytes[to])) to++;
  return iconv.decode(bytes.subarray(from, to), encoding);
}
