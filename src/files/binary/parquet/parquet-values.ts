import type { SchemaElement, SchemaTree } from 'hyparquet';
import type { Json } from '../../../engine/values/json.js';
import type { CellMaker } from '../cell-maker.js';

const DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 };

export interface LeafReader {
  /** What hyparquet is told that the leaf holds. With no annotation, it leaves the values as they are stored. */
  readonly element: SchemaElement;
  readonly read: (value: unknown) => Json;
}

export function leafReader(path: readonly SchemaTree[], maker: CellMaker): LeafReader {
  const { element } = path.at(-1)!;
  if (path.some((node) => node.element.logical_type?.type === 'VARIANT'))
    return { element, read: (value) => value as Json };
  const read = storedValueReader(element, maker);
  if (read) return { element: { ...element, converted_type: undefined, logical_type: undefined }, read };
  if (element.type === 'INT64') return { element, read: (value) => maker.integer(value as bigint) };
  if (element.type === 'FLOAT') return { element, read: (value) => maker.float(value as number, true) };
  return { element, read: (value) => maker.any(value) };
}

/** For the types whose values hyparquet would round, or refuse. Old writers give only a converted type. */
function storedValueReader(element: SchemaElement, maker: CellMaker): LeafReader['read'] | undefined {
  const { type, converted_type: converted = '', logical_type: logical } = element;
  const countOf = (value: unknown): bigint => BigInt(value as number | bigint);
  if (logical?.type === 'DECIMAL' || converted === 'DECIMAL') {
    const scale = logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0);
    return (value) => maker.decimal(value instanceof Uint8Array ? signedOf(value) : countOf(value), scale);
  }
  if (type === 'INT96') return (value) => maker.timestamp(countOf(value), DIGITS.NANOS, false);
  if (logical?.type === 'DATE' || converted === 'DATE') return (value) => maker.date(value as number);
  const unit = logical && 'unit' in logical ? logical.unit : converted.endsWith('_MILLIS') ? 'MILLIS' : 'MICROS';
  if (logical?.type === 'TIMESTAMP' || converted.startsWith('TIMESTAMP_')) {
    const isUtc = logical?.type !== 'TIMESTAMP' || logical.isAdjustedToUTC;
    return (value) => maker.timestamp(countOf(value), DIGITS[unit], isUtc);
  }
  if (logical?.type === 'TIME' || converted.startsWith('TIME_'))
    return (value) => maker.time(countOf(value), DIGITS[unit]);
  if (logical?.type === 'JSON' || converted === 'JSON')
    return (value) => maker.json(Buffer.from(value as Uint8Array).toString());
  if (converted === 'BSON') return (value) => maker.bytes(value as Uint8Array);
  if (converted !== 'INTERVAL') return undefined;
  return (value) => {
    const parts = Buffer.from(value as Uint8Array);
    return { months: parts.readUInt32LE(0), days: parts.readUInt32LE(4), seconds: parts.readUInt32LE(8) / 1000 };
  };
}

/** Big-endian, in two's complement. */
function signedOf(bytes: Uint8Array): bigint {
  return BigInt.asIntN(bytes.length * 8, BigInt(`0x0${Buffer.from(bytes).toString('hex')}`));
}
