import { isAscii, isUtf8 } from 'node:buffer';
import { LIGHT_SLICE, type Steps } from '../../engine/steps.js';

/** UTF-32LE's mark begins with UTF-16LE's, so it is tried first. */
const BYTE_ORDER_MARKS: readonly (readonly [encoding: string, mark: Buffer])[] = [
  ['utf-8', Buffer.from([0xef, 0xbb, 0xbf])],
  ['utf-32le', Buffer.from([0xff, 0xfe, 0, 0])],
  ['utf-32be', Buffer.from([0, 0, 0xfe, 0xff])],
  ['utf-16le', Buffer.from([0xff, 0xfe])],
  ['utf-16be', Buffer.from([0xfe, 0xff])],
];

export function byteOrderMark(bytes: Buffer): { encoding: string; length: number } | undefined {
  const found = BYTE_ORDER_MARKS.find(([, mark]) => mark.equals(bytes.subarray(0, mark.length)));
  return found && { encoding: found[0], length: found[1].length };
}

/** Digits, delimiters and line ends give UTF-16 a NUL in every other byte, and always on one side. */
export function unmarkedUtf16(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, 4096);
  const [even = 0, odd = 0] = [0, 1].map((side) => sample.filter((byte, at) => byte === 0 && at % 2 === side).length);
  if (Math.max(even, odd) * 8 < sample.length || Math.min(even, odd) * 8 >= Math.max(even, odd)) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** The length of the well-formed UTF-8 sequence that starts with the non-ASCII byte at `at`, or 0. */
function sequenceLength(bytes: Buffer, at: number): number {
  const lead = bytes[at]!;
  const length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
  return lead >= 0xc2 && isContinuation(bytes[at + 1]) && isUtf8(bytes.subarray(at, at + length)) ? length : 0;
}

function isContinuation(byte: number = 0): boolean {
  return (byte & 0xc0) === 0x80;
}

/** The offset of the first byte that is not UTF-8, or -1. */
export function* firstNonUtf8(bytes: Buffer): Steps<number> {
  for (let from = 0; from < bytes.length;) {
    let to = Math.min(bytes.length, from + LIGHT_SLICE / 4);
    for (let extra = 0; extra < 3 && isContinuation(bytes[to]); extra++) to++;
    if (!isUtf8(bytes.subarray(from, to))) {
      for (let at = from; at < to;) {
        const length = bytes[at]! < 0x80 ? 1 : sequenceLength(bytes, at);
        if (length === 0) return at;
        at += length;
      }
    }
    from = to;
    yield;
  }
  return -1;
}

/** Unassigned in windows-1252, or rare in it (‚ ƒ ˆ ˜) but common in DOS, Mac and Japanese code pages. */
const UNLIKELY_BYTES = new Set([0x81, 0x82, 0x83, 0x88, 0x8d, 0x8f, 0x90, 0x98, 0x9d]);
const ENOUGH_EVIDENCE = 20_000;
const SCAN_BYTES = 4096;

/** What a file that is not UTF-8 is. Western text has its accents among plain letters, not in runs. */
export function* legacyKindOf(bytes: Buffer): Steps<'western' | 'partly UTF-8' | 'other'> {
  let high = 0;
  let inUtf8 = 0;
  let unlikely = 0;
  for (let from = 0; from < bytes.length && high < ENOUGH_EVIDENCE; from += SCAN_BYTES) {
    const slice = bytes.subarray(from, from + SCAN_BYTES);
    yield;
    if (isAscii(slice)) continue;
    for (let at = from, run = 0; at < from + slice.length; at++) {
      run = bytes[at]! < 0x80 ? 0 : run + 1;
      if (run === 0) continue;
      high++;
      inUtf8 += sequenceLength(bytes, at);
      if (run === 3) unlikely += 3;
      else if (run > 3 || UNLIKELY_BYTES.has(bytes[at]!)) unlikely++;
    }
  }
  if (inUtf8 * 2 > high) return 'partly UTF-8';
  if (unlikely * 3 > high) return 'other';
  return inUtf8 * 50 > high ? 'partly UTF-8' : 'western';
}
