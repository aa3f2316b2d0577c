import { Parser } from 'csv-parse';
import { badInput } from '../../engine/errors.js';
import type { Steps } from '../../engine/steps.js';
import { MAX_ROW_BYTES, type ReadJob } from '../read-job.js';
import { LineCounter } from '../text/lines.js';

/** Some delimited text, and how to split it. */
export interface CsvSource {
  readonly bytes: Buffer;
  readonly firstLine: number;
  readonly delimiter: string;
}

export interface CsvRecord {
  readonly cells: string[];
  /** The lines on which it starts and ends. */
  readonly line: number;
  readonly lastLine: number;
}

const SLICE_BYTES = 4096;
/** An unfinished record of bare delimiters holds a pointer for each byte, in an array that grows by half. */
const HEAP_PER_PENDING_BYTE = 12;

/** Hands each record over as it is parsed, in place of queueing it in a stream. */
class DirectParser extends Parser {
  onRecord: (cells: string[]) => void = () => undefined;

  override push(cells: string[]): boolean {
    // csv-parse makes an Error, stack and all, for each record whose length differs from the first one's.
    (this.info as { records: number }).records = 0;
    this.onRecord(cells);
    return true;
  }
}

/** Calls `visit` with each record that is not empty, until it returns false. */
export function* readRecords(
  { bytes, firstLine, delimiter }: CsvSource,
  { options, charge }: ReadJob,
  visit: (record: CsvRecord) => boolean,
): Steps {
  // Together, `relax_quotes` and `trim` admit the inch mark in `5" nail`, yet refuse text after a closing quote.
  const parser = new DirectParser({
    delimiter,
    quote: options.quote,
    escape: options.quote,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    trim: true,
  });
  // The parser's own count of lines takes a CRLF inside quotes for two.
  const counter = new LineCounter(bytes, firstLine);
  let start = 0;
  let wantsMore = true;
  let mostPendingBytes = 0;

  parser.onRecord = (cells) => {
    const line = counter.lineAt(start);
    start = parser.info.bytes;
    if (wantsMore && cells.some((cell) => cell !== ''))
      wantsMore = visit({ cells, line, lastLine: counter.lineAt(start - 1) });
  };
  const check = (error?: Error | null): void => {
    if (!error || !wantsMore) return;
    const isOpen = (error as { code?: string }).code === 'CSV_QUOTE_NOT_CLOSED';
    throw badInput(
      `The row on line ${counter.lineAt(start)} has a broken quote: ${isOpen ? 'it is never closed' : 'text follows the closing quote'}. Close each quoted cell and double any quote inside it, or give ${options.spell('quote', 'none')} if quotes are plain text in this file.`,
    );
  };

  for (let from = 0; from < bytes.length && wantsMore; from += SLICE_BYTES) {
    if (from > 0) yield;
    const pendingBytes = from - start;
    if (pendingBytes > MAX_ROW_BYTES) {
      throw badInput(
        `The row on line ${counter.lineAt(start)} is longer than ${MAX_ROW_BYTES / 2 ** 20} MB. Look there for a quote that is never closed.`,
      );
    }
    charge(Math.max(0, pendingBytes - mostPendingBytes) * HEAP_PER_PENDING_BYTE);
    mostPendingBytes = Math.max(mostPendingBytes, pendingBytes);
    parser._transform(bytes.subarray(from, from + SLICE_BYTES), 'utf8', check);
  }
  // csv-parse cannot end before it has begun.
  if (wantsMore && bytes.length > 0) parser._flush(check);
}
