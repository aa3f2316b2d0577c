import type { RowSnapshot } from '../../engine/storage/row-snapshot.js';
import { namesToQuote } from '../csv/csv-conventions.js';
import { inChunks, pausing, rowsOf } from './chunks.js';
import { csvLine } from './csv-text.js';
import { type Cells, linesInChunks } from './export-lines.js';
import type { ExportPlan } from './export-plan.js';
import { columnsToQuote } from './text-columns.js';

export { ROWS_READ_AT_ONCE } from './chunks.js';

/** The text of CSV, JSON or NDJSON, made a chunk at a time as the caller asks. A chunk may be empty. */
export function* writeRows(snapshot: RowSnapshot, plan: ExportPlan): Generator<string> {
  if (plan.format === 'csv') return yield* writeCsv(snapshot, plan);
  if (plan.format === 'ndjson') return yield* writeObjects(snapshot, plan, (object) => `${object}\n`);
  let count = 0;
  yield '[';
  yield* writeObjects(snapshot, plan, (object) => `${count++ > 0 ? ',' : ''}\n${object}`);
  yield '\n]\n';
}

function writeObjects(snapshot: RowSnapshot, plan: ExportPlan, lineOf: (object: string) => string): Generator<string> {
  if (plan.takesWholeRows) return inChunks(rowsOf(snapshot), plan.width, (row) => lineOf(JSON.stringify(row.columns)));
  const keys = plan.columns.map(({ name }) => `${JSON.stringify(name)}:`);
  // Not by way of an object, which would put names such as "2024" first.
  const objectOf = (cells: Cells): string =>
    `{${cells.flatMap((cell, at) => (cell === undefined ? [] : keys[at]! + JSON.stringify(cell))).join(',')}}`;
  return linesInChunks(snapshot, plan, (cells) => lineOf(objectOf(cells)));
}

function* writeCsv(snapshot: RowSnapshot, plan: ExportPlan): Generator<string> {
  const quoted = yield* pausing(columnsToQuote(snapshot, plan));
  const names = plan.columns.map(({ name }) => name);
  yield (plan.bom ? '\ufeff' : '') + (names.length > 0 ? csvLine(names, namesToQuote(names, quoted)) : '');
  yield* linesInChunks(snapshot, plan, (cells) => csvLine(cells, quoted));
}
