import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ExecutionResult, GraphQLResolveInfo } from 'graphql';
import type { ViewName } from '../engine/commands/command-builder.js';
import type { ReadGroup } from '../engine/read/group-reader.js';
import type { Reading } from '../engine/read/reading.js';
import { type ViewQuery, type Window, checkWindow, refineQuery, sizeOf, wholeView } from '../engine/read/view-query.js';
import { EVERY_ROW, ViewReader } from '../engine/read/view-reader.js';
import { HEAVY_SLICE, inSlices } from '../engine/steps.js';
import type { RowSnapshot } from '../engine/storage/row-snapshot.js';
import type { ColumnInfo } from '../engine/table.js';
import { checkGroupQuery } from '../engine/totals/group-query.js';
import type { Row } from '../engine/values/json.js';
import { runInTurns } from '../scheduling/turns.js';
import { may, requireRead } from '../service/rights.js';
import type { Caller } from './context.js';
import type { TableParent } from './parents.js';
import { RowBudget } from './row-budget.js';

/** An answer may be read out over time; an event is made at once; a rehearsal only builds indexes. */
export type Purpose = 'answer' | 'event' | 'rehearsal';

/** Once an answer has this many rows, further ones come from a snapshot, with pauses. */
const MOST_ROWS_AT_ONCE = 2000;
const ROWS_BETWEEN_PAUSES = 500;
/** About what the heap holds for each item of an answer, besides a line's text. */
const BYTES_PER_ROW = 400;
const BYTES_PER_GROUP = 1500;
const BYTES_PER_LINE = 32;

/** The reads of one pass over an operation, within the caller's rights and the row limit. */
export class Reads {
  readonly #caller: Caller;
  readonly #reading: Reading;
  readonly #purpose: Purpose;
  readonly #budget: RowBudget;
  readonly #groupBudget: RowBudget;
  readonly #snapshots: RowSnapshot[] = [];
  readonly #linesByField = new Map<string | number, RowSnapshot>();
  #rowsRead = 0;

  constructor(caller: Caller, reading: Reading, purpose: Purpose) {
    this.#caller = caller;
    this.#reading = reading;
    this.#purpose = purpose;
    this.#groupBudget = new RowBudget(caller.service.limits, 'maxAnswerGroups');
    this.#budget = new RowBudget(caller.service.limits, purpose === 'event' ? 'maxEventRows' : 'maxAnswerRows');
  }

  /** Whether the answer is too large to serialise in one go. */
  get isLarge(): boolean {
    return this.#rowsRead > MOST_ROWS_AT_ONCE;
  }

  query(args: ViewName & { where?: unknown; orderBy?: unknown }): ViewQuery {
    requireRead(this.#caller.rights, args.table);
    return refineQuery(wholeView(args), args, this.#caller.service.limits);
  }

  view(query: ViewQuery): ViewReader {
    return new ViewReader(this.#reading, query);
  }

  row(table: string, rowId: string): Row | null {
    requireRead(this.#caller.rights, table);
    return this.#reading.engine.row(table, rowId);
  }

  tables(info: GraphQLResolveInfo): TableParent[] {
    const { engine } = this.#reading;
    const names = engine.tableNames.filter((name) => may(this.#caller.rights, 'canRead', name));
    return this.#counted(names, info).map((name) => ({ name, count: engine.tables.get(name)!.store.count }));
  }

  columns(table: string, info: GraphQLResolveInfo): ColumnInfo[] {
    return this.#counted(this.#reading.engine.tables.get(table)?.columns ?? [], info);
  }

  views(table: string, info: GraphQLResolveInfo): ViewQuery[] {
    return this.#counted(this.#reading.engine.tables.get(table)?.viewNames ?? [], info).map((view) =>
      wholeView({ table, view }),
    );
  }

  /** A long list is left empty here, and `complete` fills it in. */
  lines(name: ViewName, info: GraphQLResolveInfo): string[] {
    const view = this.view(this.query(name));
    if (!this.#takesPauses(view.count, info)) return view.lines();
    this.#linesByField.set(info.path.key, this.#snapshot(view, EVERY_ROW));
    return [];
  }

  rows(query: ViewQuery, args: Window, info: GraphQLResolveInfo): Row[] {
    const view = this.view(query);
    const window = checkWindow(args);
    const takesPauses = this.#takesPauses(sizeOf(window, view.count), info);
    if (this.#purpose === 'rehearsal') {
      view.slots(window);
      return [];
    }
    if (!takesPauses) return view.rows(window);
    const snapshot = this.#snapshot(view, window);
    this.#takeMemory(snapshot.count * BYTES_PER_ROW);
    // Yoga's executor takes an async iterable for a list, though the generated types do not say so.
    return this.#readOut(snapshot) as unknown as Row[];
  }

  groups(query: ViewQuery, args: Window & { by: unknown }, info: GraphQLResolveInfo): ReadGroup[] {
    const window = checkWindow(args);
    const groups = this.view(query).groups(checkGroupQuery(args, this.#caller.service.limits));
    const size = sizeOf(window, groups.count);
    // Groups have no snapshot to be read from at leisure, so their own, lower limit bounds the stall.
    this.#groupBudget.spend(size, info);
    if (this.#takesPauses(size, info)) this.#takeMemory(size * BYTES_PER_GROUP);
    return groups.list(window);
  }

  groupCount(query: ViewQuery, args: { by: unknown }): number {
    return this.view(query).groups(checkGroupQuery(args, this.#caller.service.limits)).count;
  }

  /** Fills in the long lists of lines. The executor would spend far longer on them, with no pause. */
  async complete({ data }: ExecutionResult): Promise<void> {
    for (const [field, snapshot] of data ? this.#linesByField : []) {
      const lines = new Array<string>(snapshot.count);
      await runInTurns(
        inSlices(snapshot.count, HEAVY_SLICE, (from, to) => {
          if (this.#isUnwanted) return;
          const slice = snapshot.lines(from, to);
          this.#takeMemory(slice.reduce((bytes, line) => bytes + BYTES_PER_LINE + line.length, 0));
          for (const [at, line] of slice.entries()) lines[from + at] = line;
        }),
      );
      data![field] = lines;
    }
  }

  release(): void {
    for (const snapshot of this.#snapshots.splice(0)) snapshot.release();
    if (this.#reading.isWaiting) this.#caller.service.answers.giveBack(this.#caller.signal);
  }

  get #isUnwanted(): boolean {
    return this.#reading.isWaiting || this.#caller.signal.aborted || this.#snapshots.length === 0;
  }

  #takeMemory(bytes: number): void {
    this.#caller.service.answers.take(bytes, this.#caller.signal);
  }

  #counted<Item>(items: Item[], info: GraphQLResolveInfo): Item[] {
    this.#budget.spend(items.length, info);
    return items;
  }

  #takesPauses(rowCount: number, info: GraphQLResolveInfo): boolean {
    this.#budget.spend(rowCount, info);
    this.#rowsRead += rowCount;
    return this.#purpose === 'answer' && this.isLarge;
  }

  #snapshot(view: ViewReader, window: Window): RowSnapshot {
    const snapshot = view.snapshot(window);
    this.#snapshots.push(snapshot);
    return snapshot;
  }

  async *#readOut(snapshot: RowSnapshot): AsyncGenerator<Row> {
    for (let from = 0; from < snapshot.count; from += ROWS_BETWEEN_PAUSES) {
      await nextTurn();
      if (this.#isUnwanted) return;
      yield* snapshot.rows(from, from + ROWS_BETWEEN_PAUSES);
    }
  }
}
