import { types } from 'pg';
import type { Json } from '../../engine/values/json.js';
import type { TypeLayer } from '../setup/catalog.js';
import { exactNumber } from './exact-number.js';
import { readJson } from './read-json.js';

/** Turns Postgres's text for a value into a cell. */
export type CellReader = (text: string) => Json;

export interface CellOptions {
  readonly maxValueDepth: number;
  /** Hears of each number that has to stay text. */
  readonly onInexact: () => void;
}

const { builtins } = types;
const TIMESTAMP = /^(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d)\.?(\d*)(\+00)?$/;

/** Unlike the parsers of `pg`, which an application may replace, this one has no settings. */
const { arrayParser } = types as unknown as {
  arrayParser: { create(text: string, readItem: CellReader): { parse(): Json[] } };
};

export function cellReaderFor([type, ...inner]: readonly TypeLayer[], options: CellOptions): CellReader {
  if (inner.length === 0) return readerOf(type!.oid, options);
  const readInner = cellReaderFor(inner, options);
  if (!type!.isArray) return readInner;
  return type!.delimiter === ',' ? (text) => arrayParser.create(text, readInner).parse() : asText;
}

/** Whether different values always give cells of different texts, which the JSON values 1 and "1" do not. */
export function isTellingAsText(type: readonly TypeLayer[]): boolean {
  return !type.some(({ oid, isArray }) => isArray || oid === +builtins.JSONB);
}

function readerOf(oid: number, { maxValueDepth, onInexact }: CellOptions): CellReader {
  const orText = (number: number | undefined, text: string): Json => {
    if (number === undefined) onInexact();
    return number ?? text;
  };
  const exact: CellReader = (text) => {
    const number = exactNumber(text);
    return orText(number !== undefined && Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : undefined, text);
  };
  const float: CellReader = (text) => orText(Number.isFinite(Number(text)) ? Number(text) : undefined, text);
  const json: CellReader = (text) => readJson(text, maxValueDepth);
  const readers: Record<number, CellReader> = {
    [builtins.BOOL]: (text) => text === 't',
    [builtins.INT2]: Number,
    [builtins.INT4]: Number,
    [builtins.OID]: Number,
    [builtins.INT8]: exact,
    [builtins.NUMERIC]: exact,
    [builtins.FLOAT4]: float,
    [builtins.FLOAT8]: float,
    [builtins.JSON]: json,
    [builtins.JSONB]: json,
    [builtins.TIMESTAMP]: readTimestamp,
    [builtins.TIMESTAMPTZ]: readTimestamp,
  };
  return readers[oid] ?? asText;
}

function asText(text: string): string {
  return text;
}

/** Always with six decimals, so that the order of the texts is that of the times. */
function readTimestamp(text: string): string {
  const parts = TIMESTAMP.exec(text);
  // `join` makes one string, where `+` would keep all its pieces alive.
  return parts ? [parts[1], 'T', parts[2], '.', parts[3]!.padEnd(6, '0'), parts[4] && 'Z'].join('') : text;
}
