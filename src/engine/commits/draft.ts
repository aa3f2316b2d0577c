import type { Meter } from '../computed/meter.js';
import { DefinedTable } from '../defined-table.js';
import type { FamilyPlan } from '../definitions/family-plan.js';
import type { IndexCache } from '../indexes/index-cache.js';
import { Family } from '../rules/family.js';
import type { Steps } from '../steps.js';

const MOST_COPY_ATTEMPTS = 3;

/** The tables as a commit under way sees them: the live ones, under those that it has made, copied or dropped. */
export class Draft {
  /** Undefined stands for a dropped table. No reader sees these until the commit stands. */
  readonly own = new Map<string, DefinedTable | undefined>();
  /** Run when the commit stands. */
  readonly onInstall: (() => void)[] = [];
  readonly indexes: IndexCache;
  readonly #live: ReadonlyMap<string, DefinedTable>;

  constructor(live: ReadonlyMap<string, DefinedTable>, indexes: IndexCache) {
    this.#live = live;
    this.indexes = indexes;
  }

  get(name: string): DefinedTable | undefined {
    return this.own.size > 0 && this.own.has(name) ? this.own.get(name) : this.#live.get(name);
  }

  /** Makes the table if there is none. */
  open(name: string): DefinedTable {
    let table = this.get(name);
    if (!table) this.own.set(name, (table = new DefinedTable(name)));
    return table;
  }

  /** Takes copies of those of the tables that exist, all from one moment. The copies have no family yet. */
  *copy(names: readonly string[]): Steps {
    for (let attempt = 1; ; attempt++) {
      const originals = names.flatMap((name) => this.#live.get(name) ?? []);
      const writes = originals.map(({ store }) => store.writes);
      for (const table of originals) {
        const steps = table.copy();
        let step = steps.next();
        for (; !step.done; step = steps.next()) if (attempt < MOST_COPY_ATTEMPTS) yield;
        this.own.set(table.name, step.value);
      }
      if (originals.every(({ store }, at) => store.writes === writes[at])) return;
    }
  }

  /** Gives the plan's tables their family. Any that the plan asks something of must be the draft's own. */
  *bind(plan: FamilyPlan, meter: Meter): Steps<Family> {
    const tables = new Map([...plan.tables.keys()].map((name) => [name, this.open(name)]));
    const family = new Family(plan, tables, this.indexes);
    for (const table of tables.values()) table.family = family;
    yield* family.build(meter);
    return family;
  }

  discard(): void {
    for (const table of this.own.values()) if (table) this.indexes.dropChildren(table);
  }
}
