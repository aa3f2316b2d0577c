import type { ErrorCode, RowcastError } from '../../engine/errors.js';
import type { Json } from '../../engine/values/json.js';
import type { BinaryFormat } from '../read-options.js';

/** What the helper process is to do. Its input follows in pieces: a file's bytes, or rows as JSON lists, each with a comma after it. */
export type HelperTask = ReadTask | WriteTask;

export interface ReadTask {
  readonly action: 'read';
  readonly format: BinaryFormat;
  readonly sheet: string | undefined;
  readonly spellsFlags: boolean;
  readonly maxUnpackedBytes: number;
  readonly maxMemoryBytes: number;
}

export interface WriteTask {
  readonly action: 'write';
  readonly format: BinaryFormat;
  readonly table: string;
  readonly names: readonly string[];
}

/** A list or an object travels as its text, since cloning a deep one could overflow the server's stack. */
export type PackedValue = Exclude<Json, object> | [json: string];

/** Some cells of one column: each distinct value once, and for each row the position of its value. */
export interface PackedCells {
  readonly values: PackedValue[];
  readonly codes: Uint16Array;
}

export type HelperOutput =
  | { readonly type: 'note'; readonly text: string; readonly explains?: number }
  | { readonly type: 'names'; readonly names: string[] }
  | { readonly type: 'cells'; readonly columns: PackedCells[] }
  | { readonly type: 'records'; readonly records: { line: number; cells: (Json | undefined)[] }[] }
  | { readonly type: 'bytes'; readonly bytes: Uint8Array };

export type ToHelper =
  { type: 'input'; piece: Uint8Array | string } | { type: 'task'; task: HelperTask } | { type: 'next' };

export type FromHelper =
  | HelperOutput
  | { type: 'end' }
  | { type: 'refusal'; code: ErrorCode; message: string; details: RowcastError['details'] };
