import type { Steps } from '../../engine/steps.js';
import type { RowSnapshot } from '../../engine/storage/row-snapshot.js';
import type { Row } from '../../engine/values/json.js';
import { Pace } from '../pace.js';

const CHUNK_LENGTH = 32_768;
/** Reading a cell that is not written costs far less than a unit of pace. */
const CELLS_PER_UNIT = 8;
/** Few, since each row may be large. */
export const ROWS_READ_AT_ONCE = 32;

export function* rowsOf(snapshot: RowSnapshot): Generator<Row> {
  for (let from = 0; from < snapshot.count; from += ROWS_READ_AT_ONCE)
    yield* snapshot.rows(from, from + ROWS_READ_AT_ONCE);
}

/**
 * Each chunk holds the text of some whole items. It ends early, and may be empty, where much has been
 * read for little text. `width` is the most cells that are read for one item.
 */
export function* inChunks<Item>(
  items: Iterable<Item>,
  width: number,
  textOf: (item: Item) => string,
): Generator<string> {
  const pace = new Pace();
  let chunk = '';
  for (const item of items) {
    chunk += textOf(item);
    if (!pace.isDue(1 + width / CELLS_PER_UNIT) && chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  if (chunk !== '') yield chunk;
}

/** Runs steps among chunks, with an empty chunk for each pause. */
export function* pausing<Result>(steps: Steps<Result>): Generator<string, Result> {
  let step = steps.next();
  for (; !step.done; step = steps.next()) yield '';
  return step.value;
}
