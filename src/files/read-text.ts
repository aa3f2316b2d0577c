import { badInput } from '../engine/errors.js';
import type { Steps } from '../engine/steps.js';
import { readCsv } from './csv/read-csv.js';
import { textFormatOf } from './detect-format.js';
import { readJson } from './json/read-json.js';
import { blankSkippedLines } from './layout/skip-lines.js';
import { type ParsedRows, type ReadJob, refuseUnused } from './read-job.js';
import { decode } from './text/decode.js';

const EMPTY_FILE = 'The file is empty. Check that it was saved in full.';

/** Reads CSV, TSV, JSON or NDJSON. */
export function* readText(chunks: readonly Buffer[], filename: string, job: ReadJob): Steps<ParsedRows> {
  const original = yield* decode(chunks, job);
  const bytes = yield* blankSkippedLines(original, job);
  const format = textFormatOf(bytes, filename, job.options);
  refuseUnused('sheet', 'The file is not a workbook.', job);
  if (format === 'csv' || format === 'tsv') {
    refuseUnused('rowsAt', 'The file is not JSON.', job);
    if (bytes.length === 0) throw badInput(EMPTY_FILE);
    return yield* readCsv(bytes, original, format === 'tsv', job);
  }
  // In NDJSON, an empty file is how no rows are written.
  if (format === 'json' && bytes.length < 4096 && bytes.toString().trim() === '') throw badInput(EMPTY_FILE);
  return yield* readJson(bytes, { isNdjson: format === 'ndjson', isGeoJson: /\.geojson[ls]?$/i.test(filename) }, job);
}
