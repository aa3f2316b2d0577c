import { OperationTypeNode } from 'graphql';
import type { ViewName } from '../engine/commands/command-builder.js';
import type { Engine } from '../engine/engine.js';
import type { Reading } from '../engine/read/reading.js';
import { type ViewQuery, refineQuery, wholeView } from '../engine/read/view-query.js';
import { ViewReader } from '../engine/read/view-reader.js';
import type { Limits } from '../service/limits.js';
import { type Rights, requireRead } from '../service/rights.js';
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

  get engine(): Engine {
    return this.reading.engine;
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
  query(args: ViewName & { where?: unknown; orderBy?: unknown }): ViewQuery {
    requireRead(this.rights, args.table);
    return refineQuery(wholeView(args), args, this.limits);
  }

  /** The fields of one view run one after another, so they share a reader. */
  view(query: ViewQuery): ViewReader {
    const { version } = this.engine;
    if (this.#lastView?.query === query && this.#lastViewVersion === version) return this.#lastView;
    const view = new ViewReader(this.reading, query);
    this.spendOnInput(bytesOf(query.where) + bytesOf(view.filters));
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
