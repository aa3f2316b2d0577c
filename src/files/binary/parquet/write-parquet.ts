import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { badInput } from '../../../engine/errors.js';
import { type WrittenColumn, type WrittenType, storedValues, writtenTypeOf } from '../typed-columns.js';

/** The writer has a hyparquet of its own, with other types than ours. */
type SchemaElement = ConstructorParameters<typeof ParquetWriter>[0]['schema'][number];

const ROWS_PER_GROUP = 131_072;

/** Always given, since the writer would guess them from the first values and fail on later ones. */
const ELEMENTS: Record<WrittenType, Omit<SchemaElement, 'name'>> = {
  integer: { type: 'INT64' },
  number: { type: 'DOUBLE' },
  boolean: { type: 'BOOLEAN' },
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
  json: { type: 'BYTE_ARRAY', converted_type: 'JSON' },
  date: { type: 'INT32', converted_type: 'DATE' },
  localTime: { type: 'INT64', logical_type: { type: 'TIMESTAMP', unit: 'MICROS', isAdjustedToUTC: false } },
  utcTime: { type: 'INT64', logical_type: { type: 'TIMESTAMP', unit: 'MICROS', isAdjustedToUTC: true } },
};

export async function writeParquet(columns: readonly WrittenColumn[]): Promise<Uint8Array> {
  if (columns.length === 0)
    throw badInput('The table has no columns, and a Parquet file needs one. Use another format.');
  const types = columns.map(({ values }) => writtenTypeOf(values));
  const schema = [
    { name: 'root', num_children: columns.length },
    ...columns.map(({ name }, at): SchemaElement => ({ name, repetition_type: 'OPTIONAL', ...ELEMENTS[types[at]!] })),
  ];
  const bytes = new ByteWriter();
  const writer = new ParquetWriter({ writer: bytes, schema });
  for (let from = 0; from < columns[0]!.values.length; from += ROWS_PER_GROUP) {
    const columnData = columns.map(({ name, values }, at) => {
      const group = values.slice(from, from + ROWS_PER_GROUP);
      // The writer makes JSON text itself.
      return { name, data: types[at] === 'json' ? group : storedValues(group, types[at]!) };
    });
    await writer.write({ columnData, rowGroupSize: ROWS_PER_GROUP });
  }
  await writer.finish();
  return bytes.getBytes();
}
