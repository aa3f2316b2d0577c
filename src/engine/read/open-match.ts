import type { IndexCache } from '../indexes/index-cache.js';
import type { Selection } from '../indexes/selection.js';
import { CommitBudget } from '../search/commit-budget.js';
import type { IndexedWords } from '../search/look-up-ranks.js';
import type { CheckedMatch } from '../search/match.js';
import { MatchedRows } from '../search/matched-rows.js';
import { RowRanker } from '../search/row-ranker.js';
import { Search } from '../search/search.js';
import type { SearchScope } from '../search/searched-columns.js';
import { type CellKind, WordIndex } from '../search/word-index.js';
import { HEAVY_SLICE } from '../steps.js';
import type { TableState } from '../table.js';
import type { Reading } from './reading.js';

/** A selection with less of the table than these shares is read row by row: always, or if there is no index yet. */
const SLOTS_PER_ROW_TO_LOOK_UP = 256;
const SLOTS_PER_ROW_TO_INDEX = 32;
const MOST_WORD_INDEX_BYTES = 512 * 2 ** 20;

/** Finds or builds the selection of those of `rows` that match, and holds it. */
export function openMatch(
  reading: Reading,
  table: TableState,
  rows: Selection,
  match: CheckedMatch,
  scope: SearchScope,
): MatchedRows {
  const { engine } = reading;
  const scopeKey = JSON.stringify(scope);
  const key = `match ${scopeKey} ${match.key}`;
  const known = rows.childByKey.get(key) as MatchedRows | undefined;
  if (known?.isUsable) {
    // While a search is open, the next keystroke should find the index still there.
    const words = table.childByKey.get(indexKey('texts', scopeKey));
    if (words?.isBuilding === false) reading.use(table, indexKey('texts', scopeKey), () => words);
    return reading.finish(reading.use(rows, key, () => known));
  }
  if (known) engine.indexes.drop(known);
  const search = new Search(match);
  const share = table.childByKey.has(indexKey('texts', scopeKey)) ? SLOTS_PER_ROW_TO_LOOK_UP : SLOTS_PER_ROW_TO_INDEX;
  const isFew = rows.count <= Math.max(HEAVY_SLICE, table.store.slotCount / share);
  const words = isFew ? undefined : openWords(reading, table, scope, search);
  const create = (): MatchedRows =>
    new MatchedRows(rows, new RowRanker(table.store, search, scope, new CommitBudget(engine)), words);
  return reading.finish(reading.use(rows, key, create));
}

function indexKey(kind: CellKind, scopeKey: string): string {
  return `words of ${kind} ${scopeKey}`;
}

function openWords(reading: Reading, table: TableState, scope: SearchScope, search: Search): IndexedWords | undefined {
  const cache = reading.engine.indexes;
  const fits = roomTest(cache, reading.limits?.maxIndexBytes ?? Infinity);
  const kinds: CellKind[] = search.readsNumbers && mayHaveNumbers(table, scope) ? ['texts', 'numbers'] : ['texts'];
  const indexes = kinds.map((kind) => {
    const key = indexKey(kind, JSON.stringify(scope));
    const known = table.childByKey.get(key) as WordIndex | undefined;
    if (known?.isOutworn) cache.drop(known);
    return reading.finish(reading.use(table, key, () => new WordIndex(table.store, scope, kind, fits)));
  });
  const postings = indexes.flatMap((index) => index.postings ?? []);
  if (postings.length < indexes.length) return undefined;
  const [texts, numbers = new Int32Array(0)] = indexes.map((index) => index.listStale());
  const staleSlots = new Int32Array(texts!.length + numbers.length);
  staleSlots.set(texts!);
  staleSlots.set(numbers, texts!.length);
  return { postings, staleSlots };
}

function mayHaveNumbers({ store }: TableState, scope: SearchScope): boolean {
  const hasNumbers = (name: string): boolean => ['NUMBER', 'MIXED'].includes(store.columns.get(name)?.type ?? 'EMPTY');
  return !('only' in scope) || scope.only.some(hasNumbers);
}

/** A search works without the index, so that gives way before it crowds out others. It outlives the reading. */
function roomTest(cache: IndexCache, maxBytes: number): (bytes: number) => boolean {
  return (bytes) => {
    if (bytes > Math.min(MOST_WORD_INDEX_BYTES, maxBytes / 2)) return false;
    if (cache.bytes > maxBytes) cache.dropAllIdle();
    return cache.bytes <= maxBytes;
  };
}
