import type { DatabaseSnapshot } from '../../engine/snapshot.js';
import { ROWS_READ_AT_ONCE } from '../write/write-rows.js';
import { DUMP_FORMAT, END_TYPE, HEADER_TYPE } from './dump-format.js';

const LINE_LENGTH = 32_768;

/** A dump's text, a line at a time as the caller asks. A chunk may be empty. */
export function* writeDump(snapshot: DatabaseSnapshot, includes: (table: string) => boolean): Generator<string> {
  yield `${JSON.stringify({ type: HEADER_TYPE, format: DUMP_FORMAT, version: snapshot.version })}\n`;
  let line = '';
  const endLine = (): string => {
    const ended = line && `${line}]}\n`;
    line = '';
    return ended;
  };
  for (const part of snapshot.parts(ROWS_READ_AT_ONCE)) {
    if (!includes(part.table)) yield '';
    else if (part.type !== 'rows') yield `${endLine()}${JSON.stringify(part)}\n`;
    else {
      for (const row of part.rows) {
        line += (line ? ',' : `{"type":"rows","table":${JSON.stringify(part.table)},"rows":[`) + JSON.stringify(row);
        if (line.length >= LINE_LENGTH) yield endLine();
      }
    }
  }
  yield `${endLine()}${JSON.stringify({ type: END_TYPE })}\n`;
}
