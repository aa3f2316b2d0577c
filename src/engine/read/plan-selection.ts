import { type Anchor, type ValueAnchor, anchorTest, anchorsOf } from '../filter/anchors.js';
import type { Filter } from '../filter/filter.js';
import { EqualityIndex, type EqualityKey } from '../indexes/equality-index.js';
import type { SelectionPlan } from '../indexes/filtered-rows.js';
import { routeKeyOf } from '../indexes/routes/routes.js';
import { HEAVY_SLICE } from '../steps.js';
import type { RowStore } from '../storage/row-store.js';
import type { TableState } from '../table.js';
import type { Reading } from './reading.js';

/** A scan reads about this many rows in the time that it takes to look one up. */
const SCANNED_ROWS_PER_LOOKUP = 32;
/** A range has no index to find its rows by, so it must be this much narrower than a value to be chosen. */
const RANGE_HANDICAP = 4;
const MOST_SAMPLES = 256;
const TELLING_HITS = 6;
const GOLDEN_RATIO = 0.618_033_988_75;

type ListedAnchor = ValueAnchor & { readonly keys: readonly EqualityKey[] };

/** Chooses where a new selection hangs, and looks up its rows if that beats a scan. It may have to wait. */
export function planSelection(reading: Reading, table: TableState, filter: Filter): SelectionPlan {
  const anchors = anchorsOf(filter, (anchor) => {
    const rows = rowsUnder(table, anchor);
    // Where the rows tell nothing, as in an empty table, a value that many selections share is the worse one.
    return anchor.kind === 'values' ? rows + table.routes.crowdAt(anchor) : (rows + 1) * RANGE_HANDICAP;
  });
  const isListed = table.store.slotCount > HEAVY_SLICE && anchors?.every((anchor) => canList(table, anchor));
  return { anchors, candidates: isListed ? lookUp(reading, table, anchors as ListedAnchor[]) : undefined };
}

function canList(table: TableState, anchor: Anchor): boolean {
  if (anchor.kind !== 'values' || anchor.keys.includes(null)) return false;
  const key = routeKeyOf(anchor);
  return table.childByKey.has(key) || table.routes.isPopular(key);
}

function lookUp(reading: Reading, table: TableState, anchors: readonly ListedAnchor[]): Int32Array | undefined {
  const { store } = table;
  const mostRows = Math.max(HEAVY_SLICE, store.slotCount / SCANNED_ROWS_PER_LOOKUP);
  if (anchors.reduce((rows, anchor) => rows + rowsUnder(table, anchor), 0) > mostRows) return undefined;
  const lists = anchors.flatMap((anchor) => {
    const create = (): EqualityIndex => new EqualityIndex(store, [anchor.column], anchor.fold);
    const index = reading.finish(reading.use(table, routeKeyOf(anchor), create));
    return anchor.keys.map((key) => index.slotsOf(key!));
  });
  const slots = new Int32Array(lists.reduce((count, list) => count + list.length, 0));
  let filled = 0;
  for (const list of lists) {
    slots.set(list, filled);
    filled += list.length;
  }
  return slots.toSorted();
}

/** Exact where the column has an equality index, and otherwise an estimate. */
function rowsUnder(table: TableState, anchor: Anchor): number {
  const index = table.childByKey.get(routeKeyOf(anchor));
  if (anchor.kind !== 'values' || anchor.keys.includes(null) || !(index instanceof EqualityIndex) || index.isBuilding)
    return sampleRows(table.store, anchor);
  return anchor.keys.reduce<number>((rows, key) => rows + index.countOf(key!), 0);
}

/** Steps of the golden ratio spread evenly over the table however soon they stop, and follow no pattern in its rows. */
function sampleRows({ columns, slotCount }: RowStore, anchor: Anchor): number {
  const column = columns.get(anchor.column);
  if (!column || slotCount === 0) return 0;
  const isUnder = anchorTest(anchor);
  let [samples, hits] = [0, 0];
  for (; samples < Math.min(MOST_SAMPLES, slotCount) && hits < TELLING_HITS; samples++)
    if (isUnder(column.cell(Math.floor(((samples * GOLDEN_RATIO) % 1) * slotCount)))) hits++;
  return (hits / samples) * slotCount;
}
