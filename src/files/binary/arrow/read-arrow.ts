import {
  CompressionType,
  type Field,
  IntervalUnit,
  Precision,
  Type,
  setCompressionCodec,
  tableFromIPC,
} from '@uwdata/flechette';
import { decompressZstd } from 'hyparquet-compressors';
import type { Json } from '../../../engine/values/json.js';
import { textOf } from '../../../engine/values/text.js';
import { unpacksTooLarge } from '../../read-job.js';
import { CellMaker, settled } from '../cell-maker.js';
import type { HelperOutput, ReadTask } from '../helper-protocol.js';
import { unpackLz4Frame } from '../lz4.js';
import { type ReadColumn, requireMemoryFor, sendColumns } from '../send-columns.js';

type Reader = (value: unknown) => Json;

/** Reads Arrow's file format, also called Feather, and its stream format. */
export function* readArrow(file: Buffer, task: ReadTask): Generator<HelperOutput> {
  const bytes = new Uint8Array(file.buffer);
  const isFileFormat = file.toString('latin1', 0, 6) === 'ARROW1';
  if (isFileFormat && file.toString('latin1', file.length - 6) !== 'ARROW1') throw new Error('its end is missing');
  checkUnpackedSize(bytes, task);
  setDecoder(CompressionType.LZ4_FRAME, unpackLz4Frame);
  setDecoder(CompressionType.ZSTD, (packed, length) => decompressZstd(packed, new Uint8Array(length)));
  const table = tableFromIPC(bytes, { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true });
  if (table.schema.fields.length === 0 && file.length < 16) throw new Error('it has no schema');
  requireMemoryFor(table.numRows, table.numCols, task);
  const columns = table.schema.fields.map((field, at): ReadColumn => {
    const makers: CellMaker[] = [];
    const read = readerOf(field, makers);
    return { name: field.name, cells: settled(makers, () => Array.from(table.getChildAt(at), read)), makers };
  });
  yield* sendColumns(columns, task);
}

/** Adds up the lengths that the buffers declare, by a pass in which each unpacks to zeros, which cost nothing. */
function checkUnpackedSize(bytes: Uint8Array, task: ReadTask): void {
  let unpackedBytes = 0;
  const count = (_packed: Uint8Array, length: number): Uint8Array => {
    if (!(length >= 0) || (unpackedBytes += length) > task.maxUnpackedBytes) throw unpacksTooLarge(task);
    return new Uint8Array(length);
  };
  setDecoder(CompressionType.LZ4_FRAME, count);
  setDecoder(CompressionType.ZSTD, count);
  tableFromIPC(bytes);
}

function setDecoder(
  type: Parameters<typeof setCompressionCodec>[0],
  unpack: (packed: Uint8Array, length: number) => Uint8Array,
): void {
  // A process that reads writes nothing, so it never encodes.
  setCompressionCodec(type, {
    decode: (packed, length) => (length === 0 ? new Uint8Array(0) : unpack(packed, length)),
    encode: (bytes) => bytes,
  });
}

function readerOf(field: Pick<Field, 'type' | 'metadata'>, makers: CellMaker[]): Reader {
  const read = valueReaderOf(field, makers);
  return (value) => (value === null || value === undefined ? null : read(value));
}

function valueReaderOf({ type, metadata }: Pick<Field, 'type' | 'metadata'>, makers: CellMaker[]): Reader {
  const maker = new CellMaker();
  makers.push(maker);
  const countOf = (value: unknown): bigint => BigInt(value as number | bigint);
  const extension = metadata?.get('ARROW:extension:name');
  if (extension === 'arrow.json') return (value) => maker.json(value as string);
  if (extension === 'arrow.uuid')
    return (value) =>
      Buffer.from(value as Uint8Array)
        .toString('hex')
        .replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  switch (type.typeId) {
    case Type.Int:
      return (value) => maker.integer(value as number | bigint);
    case Type.Float:
      return (value) => maker.float(value as number, type.precision === Precision.SINGLE);
    case Type.Decimal:
      return (value) => maker.decimal(countOf(value), type.scale);
    case Type.Date:
      return (value) => maker.date(Math.floor((value as number) / 86_400_000));
    // The units are numbered from seconds to nanoseconds.
    case Type.Time:
      return (value) => maker.time(countOf(value), 3 * type.unit);
    case Type.Timestamp:
      return (value) => maker.timestamp(countOf(value), 3 * type.unit, Boolean(type.timezone));
    case Type.Duration:
      return (value) => maker.duration(countOf(value), 3 * type.unit);
    case Type.Interval:
      return (value) => intervalOf(value as number | ArrayLike<number>, type.unit);
    case Type.Dictionary:
      return readerOf({ type: type.dictionary, metadata }, makers);
    case Type.RunEndEncoded:
      return readerOf(type.children[1], makers);
    case Type.List:
    case Type.LargeList:
    case Type.FixedSizeList:
    case Type.ListView:
    case Type.LargeListView: {
      const readItem = readerOf(type.children[0], makers);
      return (value) => Array.from(value as ArrayLike<unknown>, readItem);
    }
    case Type.Struct: {
      const fields = type.children.map((child) => [child.name, readerOf(child, makers)] as const);
      return (value) =>
        Object.fromEntries(fields.map(([name, read]) => [name, read((value as Record<string, unknown>)[name])]));
    }
    case Type.Map: {
      const { children } = type.children[0].type as { children: Field[] };
      const [readKey, readItem] = children.map((child) => readerOf(child, makers)) as [Reader, Reader];
      return (value) =>
        Object.fromEntries(
          (value as [unknown, unknown][]).map(([key, item]) => [textOf(readKey(key)), readItem(item)]),
        );
    }
    default:
      return (value) => maker.any(value);
  }
}

function intervalOf(value: number | ArrayLike<number>, unit: number): Json {
  if (typeof value === 'number') return { months: value, days: 0, seconds: 0 };
  const [first = 0, second = 0, third = 0] = Array.from(value);
  return unit === IntervalUnit.DAY_TIME
    ? { months: 0, days: first, seconds: second / 1000 }
    : { months: first, days: second, seconds: third / 1e9 };
}
