import * as arrow from '@uwdata/flechette';
import { type WrittenColumn, type WrittenType, storedValues, writtenTypeOf } from '../typed-columns.js';

const ROWS_PER_BATCH = 65_536;

/** Each type as the schema declares it, and as it is stored. flechette's own builders for times drop microseconds. */
const TYPES: Record<WrittenType, readonly [declared: arrow.DataType, stored?: arrow.DataType]> = {
  integer: [arrow.int64()],
  number: [arrow.float64()],
  boolean: [arrow.bool()],
  text: [arrow.utf8()],
  json: [arrow.utf8()],
  date: [arrow.dateDay(), arrow.int32()],
  localTime: [arrow.timestamp(arrow.TimeUnit.MICROSECOND), arrow.int64()],
  utcTime: [arrow.timestamp(arrow.TimeUnit.MICROSECOND, 'UTC'), arrow.int64()],
};
const AS_JSON = new Map([
  ['ARROW:extension:name', 'arrow.json'],
  ['ARROW:extension:metadata', ''],
]);

export function writeArrow(columns: readonly WrittenColumn[]): Uint8Array {
  const fields: arrow.Field[] = [];
  const children = columns.map(({ name, values }) => {
    const type = writtenTypeOf(values);
    const [declared, stored = declared] = TYPES[type];
    fields.push(arrow.field(name, declared, true, type === 'json' ? AS_JSON : undefined));
    return arrow.columnFromArray(storedValues(values, type), stored, { useBigInt: true, maxBatchRows: ROWS_PER_BATCH });
  });
  const schema = { version: arrow.Version.V5, endianness: arrow.Endianness.Little, fields, metadata: null };
  return arrow.tableToIPC(new arrow.Table(schema, children), { format: 'file' })!;
}
