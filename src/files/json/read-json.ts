import { badInput, quote } from '../../engine/errors.js';
import type { Steps } from '../../engine/steps.js';
import type { Columns, Json } from '../../engine/values/json.js';
import { readLists } from '../cells/read-grid.js';
import { MAX_ROW_BYTES, type ParsedRows, type ReadJob, listed, refuseUnused } from '../read-job.js';
import { type FoundList, afterSpace, findLists } from './find-lists.js';
import { unwrapFeatures } from './geojson.js';
import { JsonRows } from './json-rows.js';
import { OPEN_BRACE } from './scan-object.js';

export interface JsonKind {
  readonly isNdjson: boolean;
  readonly isGeoJson: boolean;
}

/** Reads a list of rows, rows one after another, or a list of them inside an object. */
export function* readJson(bytes: Buffer, { isNdjson, isGeoJson }: JsonKind, job: ReadJob): Steps<ParsedRows> {
  const { rowsAt } = job.options;
  const start = afterSpace(bytes, 0);
  let wrapped: Wrapped | undefined;
  if (bytes[start] !== OPEN_BRACE) refuseUnused('rowsAt', 'The file is not a JSON object with lists inside.', job);
  else if (rowsAt !== undefined) wrapped = yield* listsAt(rowsAt, bytes, start, job);
  else if (!isNdjson) wrapped = yield* theOneList(bytes, start, job);

  const reader = new JsonRows(bytes, job);
  let isList = false;
  for (const list of wrapped?.lists ?? [{ start: 0, end: bytes.length }])
    isList = yield* reader.read(list.start, list.end);
  const { rows, lines, records, explained } = reader;
  if (records.length > 0) {
    job.unit = 'row';
    return yield* readLists(records, wrapped?.names && namesIn(bytes, wrapped.names), job);
  }
  const areFeatures = (wrapped !== undefined || isGeoJson) && (yield* unwrapFeatures(rows, job));
  if (!isList && !isNdjson && !isGeoJson && rows.length === 1) checkLoneObject(rows[0]!, job);
  return { rows, lines, names: areFeatures ? [] : reader.firstNames, explained };
}

interface Wrapped {
  readonly lists: readonly FoundList[];
  /** The list beside them that names the columns, as pandas and many APIs write it. */
  readonly names: FoundList | undefined;
}

function* theOneList(bytes: Buffer, start: number, { options, notes }: ReadJob): Steps<Wrapped | undefined> {
  const { lists, end } = yield* findLists(bytes, start);
  if (end < 0 || afterSpace(bytes, end) < bytes.length) return undefined;
  const [list, ...others] = lists.filter(mayHoldRows);
  if (!list) return undefined;
  const asOneRow = `To read the object as one row, give ${options.spell('format', 'ndjson')}.`;
  if (others.length > 0) {
    const longest = others.reduce((a, b) => (b.end - b.start > a.end - a.start ? b : a), list);
    throw badInput(
      `The file is one JSON object with several lists: ${listed([list, ...others].map(({ path }) => path))}. Name the one that holds the rows, as in ${options.spell('rowsAt', longest.path)}. ${asOneRow}`,
    );
  }
  notes.add(
    `The rows were taken from the list ${quote(list.path)}, and the rest of the object was left out. ${asOneRow}`,
  );
  return { lists: [list], names: namesBeside(list, lists) };
}

/** The file may be several objects, as the pages of an API's answer are. Each must have the list. */
function* listsAt(path: string, bytes: Buffer, start: number, { options, charge }: ReadJob): Steps<Wrapped> {
  const found: FoundList[] = [];
  let names: FoundList | undefined;
  const refuse = (reason: string): Error => badInput(`${options.spell('rowsAt', path)} does not apply. ${reason}`);
  for (let at = start; at < bytes.length;) {
    const { lists, end } = bytes[at] === OPEN_BRACE ? yield* findLists(bytes, at) : { lists: [], end: -1 };
    if (end < 0) throw refuse('The file is not made of whole JSON objects. Check that it was saved in full.');
    const matching = lists.filter((list) => list.path === path);
    if (matching.length !== 1) {
      const paths = listed(lists.filter(mayHoldRows).map((list) => list.path)) || 'none';
      throw refuse(
        `${found.length > 0 ? `Object ${found.length + 1} of the file` : 'The file'} has ${matching.length > 1 ? 'several such lists' : 'no such list'}. Of lists of rows, it has ${paths}.`,
      );
    }
    names ??= namesBeside(matching[0]!, lists);
    found.push(matching[0]!);
    charge(200);
    at = afterSpace(bytes, end);
    yield;
  }
  return { lists: found, names };
}

/** The coordinates of a shape are lists of lists too. */
function mayHoldRows({ holds, path }: FoundList): boolean {
  return holds === 'objects' || (holds === 'lists' && !/(^|\.)coordinates$/.test(path));
}

function namesBeside({ path }: FoundList, lists: readonly FoundList[]): FoundList | undefined {
  const parent = path.slice(0, path.lastIndexOf('.') + 1);
  return lists.find((list) => list.holds === 'other' && list.path === `${parent}columns`);
}

function namesIn(bytes: Buffer, { start, end }: FoundList): string[] | undefined {
  try {
    const names = end - start > MAX_ROW_BYTES / 16 ? [] : (JSON.parse(bytes.toString('utf8', start, end)) as Json[]);
    return names.length > 0 && names.every((name) => typeof name === 'string') ? names : undefined;
  } catch {
    return undefined;
  }
}

/** `{"a": {…}, "b": {…}}` as one row would look like a successful import. */
function checkLoneObject(object: Columns, { options, notes }: ReadJob): void {
  const values = Object.values(object);
  if (values.length === 0 || values.some((value) => typeof value !== 'object' || value === null)) {
    notes.add('The file is one JSON object, so it became one row.');
    return;
  }
  throw badInput(
    `The file is one JSON object, not a list of rows. Save the rows as a list. To read the object as one row, give ${options.spell('format', 'ndjson')}.`,
  );
}
