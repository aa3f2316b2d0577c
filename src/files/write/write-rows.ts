import type { RowSnapshot } from '../../engine/storage/row-snapshot.js';
import type { Row } from '../../engine/values/json.js';
import { csvLine } from './csv-text.js';
import { type ExportPlan, cellsOf } from './export-plan.js';
import { columnsToQuote } from './text-columns.js';

const CHUNK_LENGTH = 32_768;
/** Few, since each row may be large. */
export const ROWS_READ_AT_ONCE = 32;

/** The text of CSV, JSON or NDJSON, made a chunk at a time as the caller asks. A chunk may be empty. */
export function* writeRows(snapshot: RowSnapshot, plan: ExportPlan): Generator<string> {
  if (plan.format === 'csv') return yield* writeCsv(snapshot, plan);
  const keys = plan.columns.map(({ name }) => `${JSON.stringify(name)}:`);
  // Not by way of an object, which would put names such as "2024" first.
  const objectOf = (row: Row): string =>
    plan.takesWholeRows
      ? JSON.stringify(row.columns)
      : `{${cellsOf(row, plan)
          .flatMap((cell, at) => (cell === undefined ? [] : keys[at]! + JSON.stringify(cell)))
          .join(',')}}`;
  if (plan.format === 'ndjson') return yield* inChunks(snapshot, (row) => `${objectOf(row)}\n`);
  yield '[';
  yield* inChunks(snapshot, (row, position) => `${position > 0 ? ',' : ''}\n${objectOf(row)}`);
  yield '\n]\n';
}

function* writeCsv(snapshot: RowSnapshot, plan: ExportPlan): Generator<string> {
  const survey = columnsToQuote(snapshot, plan);
  let step = survey.next();
  for (; !step.done; step = survey.next()) yield '';
  const quoted = step.value;
  const names = plan.columns.map(({ name }) => name);
  yield (plan.bom ? '\ufeff' : '') + (names.length > 0 ? csvLine(names, quoted) : '');
  yield* inChunks(snapshot, (row) => csvLine(cellsOf(row, plan), quoted));
}

/** Each chunk holds the text of some whole rows. */
export function* inChunks(snapshot: RowSnapshot, textOf: (row: Row, position: number) => string): Generator<string> {
  let chunk = '';
  for (let position = 0; position < snapshot.count;) {
    for (const row of snapshot.rows(position, position + ROWS_READ_AT_ONCE)) {
      chunk += textOf(row, position++);
      if (chunk.length < CHUNK_LENGTH) continue;
      yield chunk;
      chunk = '';
    }
  }
  if (chunk !== '') yield chunk;
}
