import { badInput, quote } from '../../engine/errors.js';
import type { Columns, Json } from '../../engine/values/json.js';
import type { ScannedObject } from './scan-object.js';

export function parseRow(bytes: Buffer, start: number, scanned: ScannedObject, line: number): Columns {
  let text = '';
  let at = start;
  for (const patch of scanned.patches) {
    text += bytes.toString('utf8', at, patch.from) + patch.text;
    at = patch.to;
  }
  text += bytes.toString('utf8', at, scanned.end);

  let row: Columns;
  try {
    row = JSON.parse(text) as Columns;
  } catch (error) {
    throw invalidJson(text, line, error as Error);
  }
  // `JSON.parse` keeps only the last value of a repeated key.
  if (
    scanned.keyCount !== (scanned.nestedCount === 0 && !Array.isArray(row) ? Object.keys(row).length : countKeys(row))
  )
    throw badInput(`The row on line ${line} has the same key twice in one object. Rename or remove one of them.`);
  return row;
}

/** V8 gives a position for some faults only. */
function invalidJson(text: string, firstLine: number, { message }: Error): Error {
  const position = Number(/ at position (\d+)/.exec(message)?.[1] ?? 0);
  const line = firstLine + (text.slice(0, position).match(/\r\n?|\n/g)?.length ?? 0);
  const where = line === firstLine ? '' : ` on line ${line}`;
  return badInput(
    `The row on line ${firstLine} is not valid JSON${where}, near ${quote(text.slice(Math.max(0, position - 30), position + 100))}. Look for a missing quote or brace, a comma too many, a comment, or a bare word such as Infinity.`,
  );
}

/** Not recursive, since a row's depth is checked only later. */
function countKeys(row: Columns): number {
  let count = 0;
  const pending: Json[] = [row];
  while (pending.length > 0) {
    const container = pending.pop() as Json[] | Columns;
    const items = Array.isArray(container) ? container : Object.values(container);
    if (items !== container) count += items.length;
    for (const item of items) if (typeof item === 'object' && item !== null) pending.push(item);
  }
  return count;
}
