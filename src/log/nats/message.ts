import { asBuffer } from '../format/chunks.js';
import { FORMAT, checkFormat } from '../format/version.js';

/** How far a server has read the log. */
export interface Progress {
  /** The position of the last message that it applied. */
  readonly read: number;
  /** How many positions up to there held no message. */
  readonly skipped: number;
}

/** An entry is a group of commits from one writer. It takes as many messages as it has parts. Format 1 has no `Progress`. */
export interface PartHead extends Partial<Progress> {
  readonly type: 'part';
  /** Chosen at random by each server as it starts. */
  readonly writer: string;
  /** Counts up for each writer. */
  readonly entry: number;
  readonly part: number;
  readonly parts: number;
}

/** Says that its sender will save a snapshot of this very position, so others need not. */
export interface ClaimHead {
  readonly type: 'claim';
  readonly claim: string;
}

/** Drops an unfinished entry, unless the part that it has long waited for has come meanwhile. */
export interface AbandonHead {
  readonly type: 'abandon';
  readonly writer: string;
  readonly entry: number;
  readonly part: number;
}

type Head = PartHead | ClaimHead | AbandonHead;

export interface Message {
  /** Undefined for a message that no Rowcast sent. */
  readonly head: Head | undefined;
  /** Tells this message from any other that could stand at its position. */
  readonly mark: string;
  readonly body: Buffer;
}

export const MOST_HEAD_BYTES = 256;

/** One line of JSON, then the body. */
export function encodeMessage(head: Head, body: Buffer = Buffer.alloc(0)): Buffer {
  return Buffer.concat([Buffer.from(`${JSON.stringify({ rowcast: FORMAT, ...head })}\n`), body]);
}

export function decodeMessage(data: Uint8Array): Message {
  const bytes = asBuffer(data);
  const end = bytes.subarray(0, MOST_HEAD_BYTES).indexOf('\n');
  const mark = bytes.toString('latin1', 0, end < 0 ? MOST_HEAD_BYTES : end);
  return { head: parseHead(mark), mark, body: bytes.subarray(end + 1) };
}

function parseHead(line: string): Message['head'] {
  const format = /^\{"rowcast":(\d+),/.exec(line)?.[1];
  if (format === undefined) return undefined;
  checkFormat(Number(format), 'A commit in the log');
  try {
    return JSON.parse(line) as Head;
  } catch {
    return undefined;
  }
}
