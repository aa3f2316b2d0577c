import type { Following } from './commands/follow.js';
import { bytesOfDefinition } from './definitions/bytes-of-definition.js';
import type { TableDefinition } from './definitions/definition.js';
import type { TablePlan } from './definitions/table-plan.js';
import type { Family } from './rules/family.js';
import type { Steps } from './steps.js';
import type { RowStore } from './storage/row-store.js';
import { type ColumnInfo, TableState, type ViewDefinition } from './table.js';

export interface PlacedColumn extends ColumnInfo {
  /** From 0: defined columns in their order, then the others as they first appeared. */
  position: number;
  isComputed: boolean;
}

/** A table with what it knows about itself. */
export class DefinedTable extends TableState {
  readonly name: string;
  /** Undefined unless the table has a definition, or one names it. */
  family: Family | undefined = undefined;
  /** For each column that has had automatic numbers, the highest that it has held. */
  highest = new Map<string, number>();
  /** It has been defined, and no rows were ever put in it. */
  isBlank = false;
  /** Undefined unless Postgres writes its rows. It is never changed in place. */
  following: Following | undefined = undefined;

  constructor(name: string, store?: RowStore, views?: Iterable<[string, ViewDefinition]>) {
    super(store, views);
    this.name = name;
  }

  get plan(): TablePlan | undefined {
    return this.family?.plan.tables.get(this.name);
  }

  override get bytes(): number {
    return super.bytes + (this.plan ? bytesOfDefinition(this.plan.definition) : 0);
  }

  get definition(): TableDefinition {
    return this.plan?.definition ?? { table: this.name };
  }

  get computedNames(): string[] {
    return [...(this.plan?.computedNames ?? [])];
  }

  /** The columns that are defined or that some row has, in the table's own order. */
  get orderedColumns(): PlacedColumn[] {
    const { columns } = this.store;
    const names = new Set([...(this.definition.columns ?? []).map(({ name }) => name), ...columns.order]);
    return [...names].map((name, position) => {
      const column = columns.get(name);
      return { name, type: column?.type ?? 'EMPTY', position, isComputed: column?.kind === 'computed' };
    });
  }

  /** Has the stored cells and the views, but no family or index. It is sound only if nothing is written meanwhile. */
  *copy(): Steps<DefinedTable> {
    const copy = new DefinedTable(this.name, yield* this.store.clone(), this.views);
    copy.lastGeneratedId = this.lastGeneratedId;
    copy.highest = new Map(this.highest);
    copy.isBlank = this.isBlank;
    copy.following = this.following;
    return copy;
  }
}
