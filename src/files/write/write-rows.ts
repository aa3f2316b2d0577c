import type { RowSnapshot } from '../../engine/storage/row-snapshot.js';
import type { Columns } from '../../engine/values/json.js';
import { csvHeader, csvRow } from './csv-text.js';

export const EXPORT_FORMATS = ['csv', 'json', 'ndjson'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

const CHUNK_LENGTH = 32_768;

/** A file's text, made a chunk at a time as the caller asks. `names` are the columns of a CSV file. */
export function* writeRows(snapshot: RowSnapshot, names: readonly string[], format: ExportFormat): Generator<string> {
  const textAt = (row: Columns, position: number): string => {
    if (format === 'csv') return csvRow(row, names);
    return format === 'ndjson' ? `${JSON.stringify(row)}\n` : `${position > 0 ? ',' : ''}\n${JSON.stringify(row)}`;
  };

  let chunk = format === 'json' ? '[' : format === 'csv' && names.length > 0 ? csvHeader(names) : '';
  for (let position = 0; position < snapshot.count; position++) {
    chunk += textAt(snapshot.rows(position, position + 1)[0]!.columns, position);
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  yield format === 'json' ? `${chunk}\n]\n` : chunk;
}
