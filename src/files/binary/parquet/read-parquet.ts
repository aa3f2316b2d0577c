import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { type ColumnMetaData, type Compressors, type SchemaTree, parquetMetadata, parquetSchema } from 'hyparquet';
import { assembleNested } from 'hyparquet/src/assemble.js';
import { parquetHeader, readColumn } from 'hyparquet/src/column.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { decompressLz4, decompressZstd } from 'hyparquet-compressors';
import type { Json } from '../../../engine/values/json.js';
import { tooLittleMemory, unpacksTooLarge } from '../../read-job.js';
import { CellMaker, settled } from '../cell-maker.js';
import type { HelperOutput, ReadTask } from '../helper-protocol.js';
import { unpackLz4Block } from '../lz4.js';
import { type ReadColumn, requireMemoryFor, sendColumns } from '../send-columns.js';
import { leafReader } from './parquet-values.js';

/** Each stops at the length that its page declares, as hyparquet's own Snappy does. */
const COMPRESSORS: Compressors = {
  GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length + 1 }),
  BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length + 1 }),
  ZSTD: (input, length) => decompressZstd(input, new Uint8Array(length)),
  LZ4: decompressLz4,
  LZ4_RAW: unpackLz4Block,
};
const BYTES_PER_VALUE = 8;

/** One leaf of the schema in one row group. */
interface Chunk {
  readonly meta: ColumnMetaData;
  readonly view: DataView;
  readonly rowCount: number;
}

/**
 * Reads leaf by leaf, below hyparquet's own entry points: they round decimals, drop a time's
 * microseconds and zone, and unpack without looking at sizes first.
 */
export function* readParquet(file: Buffer, task: ReadTask): Generator<HelperOutput> {
  const metadata = parquetMetadata(file.buffer as ArrayBuffer);
  const root = parquetSchema(metadata);
  const rowCount = metadata.row_groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
  requireMemoryFor(rowCount, root.children.length, task);
  const groups = metadata.row_groups.map((group) =>
    group.columns.map(({ meta_data: meta }): Chunk => {
      if (!meta) throw new Error('a column is encrypted or in another file');
      const start = Number(meta.dictionary_page_offset || meta.data_page_offset);
      return {
        meta,
        view: new DataView(file.buffer, start, Number(meta.total_compressed_size)),
        rowCount: Number(group.num_rows),
      };
    }),
  );
  checkPageSizes(groups.flat(), task);

  let leafCount = 0;
  const columns = root.children.map((column): ReadColumn => {
    const makers: CellMaker[] = [];
    const leaves = new Map<string, Json[]>();
    for (const path of leafPaths([root, column])) {
      const at = leafCount++;
      makers.push(new CellMaker());
      leaves.set(
        path.at(-1)!.path.join('.'),
        readLeaf(
          groups.map((chunks) => chunks[at]!),
          path,
          makers.at(-1)!,
        ),
      );
    }
    if (column.children.length > 0 && rowCount > 0) assembleNested(leaves, column, DEFAULT_PARSERS);
    const cells = rowCount > 0 ? leaves.get(column.element.name)! : [];
    if (cells.length !== rowCount) throw new Error('a column has the wrong number of rows');
    // A variant's values come out of the assembly with their own types.
    const isNested = column.children.length > 0;
    return { name: column.element.name, cells: isNested ? cells.map((cell) => makers[0]!.any(cell)) : cells, makers };
  });
  yield* sendColumns(columns, task);
}

/** By the pages' own headers, which decide what is allocated, whatever the footer says. */
function checkPageSizes(chunks: readonly Chunk[], task: ReadTask): void {
  let unpackedBytes = 0;
  let valueCount = 0;
  for (const { view } of chunks) {
    for (const reader = { view, offset: 0 }; reader.offset < view.byteLength - 1;) {
      const header = parquetHeader(reader);
      const values =
        (header.data_page_header ?? header.data_page_header_v2 ?? header.dictionary_page_header)?.num_values ?? 0;
      if (!(Math.min(header.compressed_page_size, header.uncompressed_page_size, values) >= 0))
        throw new Error('a page has no size');
      reader.offset += header.compressed_page_size;
      if ((unpackedBytes += header.uncompressed_page_size) > task.maxUnpackedBytes) throw unpacksTooLarge(task);
      if ((valueCount += values) * BYTES_PER_VALUE > task.maxMemoryBytes) throw tooLittleMemory();
    }
  }
}

function leafPaths(path: readonly SchemaTree[]): SchemaTree[][] {
  const { children } = path.at(-1)!;
  return children.length === 0 ? [[...path]] : children.flatMap((child) => leafPaths([...path, child]));
}

/** One item for each row. In a nested column, it is lists within lists, for `assembleNested`. */
function readLeaf(chunks: readonly Chunk[], schemaPath: SchemaTree[], maker: CellMaker): Json[] {
  const { element, read } = leafReader(schemaPath, maker);
  const parsers = { ...DEFAULT_PARSERS, timestampFromNanoseconds: (count: bigint) => count };
  const pages = chunks.flatMap(({ meta, view, rowCount }) => {
    const decoder = {
      ...meta,
      pathInSchema: meta.path_in_schema,
      element,
      schemaPath,
      parsers,
      compressors: COMPRESSORS,
      utf8: false,
    };
    return readColumn(
      { view, offset: 0 },
      { groupStart: 0, selectStart: 0, selectEnd: rowCount, groupRows: rowCount },
      decoder,
    ).data;
  });
  const cellOf = (value: unknown): Json =>
    value === null || value === undefined ? null : Array.isArray(value) ? value.map(cellOf) : read(value);
  return settled([maker], () => {
    const cells: Json[] = [];
    for (const page of pages) {
      for (let at = 0; at < page.length; at++) {
        const repeats = at > 0 && page[at] === page[at - 1];
        cells.push(repeats ? cells.at(-1)! : cellOf(page[at]));
      }
    }
    return cells;
  });
}
