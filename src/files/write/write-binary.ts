import { limitExceeded, badInput } from '../../engine/errors.js';
import type { RowSnapshot } from '../../engine/storage/row-snapshot.js';
import type { WriteTask } from '../binary/helper-protocol.js';
import { runHelper } from '../binary/run-helper.js';
import type { ReadBudget } from '../read-job.js';
import { type Cells, linesInChunks } from './export-lines.js';
import type { ExportPlan } from './export-plan.js';

/** A sheet's size, less the header. */
const MOST_SHEET_ROWS = 1_048_575;
const MOST_SHEET_COLUMNS = 16_384;

export function tooLargeToExport(): Error {
  return limitExceeded(
    'maxMemoryBytes',
    'The server has too little memory to make this file. Export fewer rows or columns, or use CSV or NDJSON, which need none.',
  );
}

/** A whole workbook, Parquet or Arrow file, in pieces. None of their libraries can write as a client reads. */
export async function writeBinary(
  snapshot: RowSnapshot,
  plan: ExportPlan,
  { format, table }: Pick<WriteTask, 'format' | 'table'>,
  { charge, maxMemoryBytes, signal }: Omit<ReadBudget, 'maxUnpackedBytes'>,
): Promise<Uint8Array[]> {
  const names = plan.columns.map(({ name }) => name);
  const requireFit = (rowCount: number, inWords: string): void => {
    if (format !== 'xlsx' || (rowCount <= MOST_SHEET_ROWS && names.length <= MOST_SHEET_COLUMNS)) return;
    throw badInput(
      `A sheet holds at most ${MOST_SHEET_ROWS} rows of ${MOST_SHEET_COLUMNS} columns, and this export has ${inWords} of ${names.length}. Export fewer, or use another format.`,
    );
  };
  const { grouping } = plan;
  if (!grouping || grouping.depth > grouping.by.length) requireFit(snapshot.count, String(snapshot.count));
  // How many subtotals there are shows only as they are written.
  let lineCount = 0;
  const textOf = (cells: Cells): string => {
    requireFit(++lineCount, 'more rows');
    return `${JSON.stringify(cells)},`;
  };
  const pieces: Uint8Array[] = [];
  await runHelper({
    task: { action: 'write', format, table, names },
    input: linesInChunks(snapshot, plan, textOf),
    maxHeapBytes: maxMemoryBytes,
    signal,
    tooLarge: tooLargeToExport,
    receive: (output) => {
      if (output.type !== 'bytes') return;
      charge(output.bytes.length);
      pieces.push(output.bytes);
    },
  });
  return pieces;
}
