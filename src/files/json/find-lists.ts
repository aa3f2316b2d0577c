import { LIGHT_SLICE, type Steps } from '../../engine/steps.js';
import { CLOSE_BRACE, CLOSE_BRACKET, OPEN_BRACE, OPEN_BRACKET } from './scan-object.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const MOST_LEVELS = 8;
const MOST_LISTS = 100_000;
const LONGEST_KEY_BYTES = 200;

/** A list that is reached through objects alone. */
export interface FoundList {
  /** The keys that lead to it, with dots between. */
  readonly path: string;
  readonly start: number;
  readonly end: number;
  readonly holds: 'objects' | 'lists' | 'other';
}

/**
 * Finds the lists inside the object that opens at `start`, without parsing it, so it may be of any
 * size. `end` is the offset after the object, or -1 if it is never closed.
 */
export function* findLists(bytes: Buffer, start: number): Steps<{ lists: FoundList[]; end: number }> {
  const lists: FoundList[] = [];
  const keys: string[] = [];
  let depth = 0;
  /** While in a list, the depth outside it. */
  let listDepth = -1;
  let listStart = 0;
  let keyStart = start;
  let keyEnd = start;
  let isInText = false;
  for (let at = start, pauseAt = start + LIGHT_SLICE; at < bytes.length; at++) {
    if (at >= pauseAt) {
      pauseAt = at + LIGHT_SLICE;
      yield;
    }
    const byte = bytes[at]!;
    if (isInText) {
      if (byte === BACKSLASH) at++;
      else if (byte === QUOTE) {
        isInText = false;
        keyEnd = at + 1;
      }
    } else if (byte === QUOTE) {
      isInText = true;
      keyStart = at;
    } else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
      if (listDepth < 0 && depth > 0 && depth <= MOST_LEVELS) {
        keys[depth - 1] = keyOf(bytes.toString('utf8', keyStart, Math.min(keyEnd, keyStart + LONGEST_KEY_BYTES)));
        if (byte === OPEN_BRACKET) [listDepth, listStart] = [depth, at];
        pauseAt -= 64;
      }
      depth++;
    } else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) {
      if (--depth === 0) return { lists, end: at + 1 };
      if (depth !== listDepth) continue;
      listDepth = -1;
      const first = bytes[afterSpace(bytes, listStart + 1)];
      const holds = first === OPEN_BRACE ? 'objects' : first === OPEN_BRACKET ? 'lists' : 'other';
      if (lists.length < MOST_LISTS)
        lists.push({ path: keys.slice(0, depth).join('.'), start: listStart, end: at + 1, holds });
    }
  }
  return { lists, end: -1 };
}

export function afterSpace(bytes: Buffer, from: number): number {
  let at = from;
  while (at < bytes.length && bytes[at]! <= 0x20) at++;
  return at;
}

function keyOf(quoted: string): string {
  try {
    return JSON.parse(quoted) as string;
  } catch {
    return quoted;
  }
}
