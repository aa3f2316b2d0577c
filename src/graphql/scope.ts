import { OperationTypeNode } from 'graphql';
import type { ViewName } from '../engine/commands/command-builder.js';
import type { Reading } from '../engine/read/reading.js';
import { TableReader } from '../engine/read/table-reader.js';
import { type QueryOptions, type ViewQuery, refineQuery, wholeView } from '../engine/read/view-query.js';
import { ViewReader } from '../engine/read/view-reader.js';
import type { Limits } from '../service/limits.js';
import { type Rights, may, requireRead } from '../service/rights.js';
import type { Budget } from './execution/budget.js';
import type { Operation } from './execution/operation.js';
import { bytesOf } from './json/bytes-of.js';

/** Input up to this size costs about as much as the field that it belongs to. */
const FREE_INPUT_BYTES = 64 * 1024;

/** What a resolver works with: the caller, and the reading and budget of one pass. Each pass has its own. */
export class Scope {
  readonly operation: Operation;
  readonly reading: Reading;
  readonly budget: Budget;
  readonly #held: { release(): void }[] = [];
  #lastView: ViewReader | undefined;
  #lastViewVersion = 0;

  constructor(operation: Operation, reading: Reading, budget: Budget) {
    this.operation = operation;
    this.reading = reading;
    this.budget = budget;
  }

  /** The tables that the caller may read, ascending by name. */
  get tableNames(): string[] {
    return this.reading.engine.tableNames.filter((name) => may(this.rights, 'canRead', name));
  }

  get limits(): Limits {
    return this.operation.caller.service.limits;
  }

  get rights(): Rights {
    return this.operation.caller.rights;
  }

  /** Whether nobody wants the rest. A mutation's later fields must still run. */
  get isAbandoned(): boolean {
    const { plan, caller } = this.operation;
    return caller.signal.aborted && plan.definition.operation === OperationTypeNode.QUERY;
  }

  /** The view that a field's arguments name, if the caller may read it. */
  query(args: ViewName & { [Option in keyof QueryOptions]?: unknown }): ViewQuery {
    requireRead(this.rights, args.table);
    return refineQuery(wholeView(args), args, this.limits);
  }

  /** A table that the caller may read. Resolvers read only through this and `view`, which apply access rules. */
  table(name: string): TableReader {
    requireRead(this.rights, name);
    return new TableReader(this.reading, name);
  }

  /** The fields of one view run one after another, so they share a reader. */
  view(query: ViewQuery): ViewReader {
    const { version } = this.reading.engine;
    if (this.#lastView?.query === query && this.#lastViewVersion === version) return this.#lastView;
    const view = new ViewReader(this.reading, query);
    this.spendOnInput(
      bytesOf(query.where) +
        bytesOf(view.filters) +
        (query.computed || query.match ? bytesOf([query.computed, query.match]) : 0),
    );
    this.#lastViewVersion = version;
    return (this.#lastView = view);
  }

  /** One large variable can be used under many aliases, or for every row, so each use is counted. */
  spendOnInput(bytes: number): void {
    if (bytes > FREE_INPUT_BYTES) this.budget.spendWork(bytes);
  }

  /** Keeps something, such as a snapshot, until the pass is over. */
  hold<Held extends { release(): void }>(held: Held): Held {
    this.#held.push(held);
    return held;
  }

  release(): void {
    for (const held of this.#held) held.release();
    this.#held.length = 0;
  }
}
