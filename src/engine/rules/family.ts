import { Agenda } from '../computed/agenda.js';
import { type Keeper, columnFor, computeInto } from '../computed/column-maker.js';
import { ComputedColumn } from '../computed/computed-column.js';
import { BYTES_PER_TALLY, KeyedTotals, type TallyListener } from '../computed/keyed-totals.js';
import type { Meter } from '../computed/meter.js';
import { type RowFinder, RowsById } from '../computed/row-finder.js';
import type { FamilyPlan } from '../definitions/family-plan.js';
import type { End } from '../definitions/links.js';
import { EqualityIndex, equalityIndexKey } from '../indexes/equality-index.js';
import type { IndexCache } from '../indexes/index-cache.js';
import type { LiveIndex } from '../indexes/live-index.js';
import type { Steps } from '../steps.js';
import { Projection } from '../storage/projection.js';
import type { TableState } from '../table.js';
import { lowerCase } from '../values/letter-case.js';
import { claimColumn } from './claim-column.js';
import { type Breach, type Constraint, findBreaches } from './constraint.js';
import { constraintsOf } from './constraints-of.js';
import { type Departure, LinkGuard } from './link-guard.js';
import { type NextNumber, type NumberedTable, numberAcrossTable, numberWithin } from './numbering.js';

const INDEX_BYTES_PER_ROW = 16;

/** Keeps up all that a family's definitions ask of its tables: computed columns, links and constraints. */
export class Family implements TallyListener {
  /** Replaced where a new definition leaves the structure as it is. */
  plan: FamilyPlan;
  /** Parents whose children have yet to be dealt with. */
  departures: Departure[] = [];
  readonly #tables: ReadonlyMap<string, NumberedTable>;
  readonly #indexes: IndexCache;
  readonly #held = new Set<LiveIndex>();
  readonly #agenda = new Agenda<ComputedColumn>();
  readonly #finders = new WeakMap<End, RowFinder>();
  readonly #constraints: Constraint[] = [];
  readonly #staleConstraints = new Set<Constraint>();
  readonly #guards: LinkGuard[] = [];
  readonly #numbers = new Map<string, Map<string, NextNumber>>();
  readonly #withEmptyTallies = new Set<KeyedTotals>();
  /** Of the build or the commit under way. */
  #meter: Meter | undefined;

  /** It is of no use until `build` has run. */
  constructor(plan: FamilyPlan, tables: ReadonlyMap<string, NumberedTable>, indexes: IndexCache) {
    this.plan = plan;
    this.#tables = tables;
    this.#indexes = indexes;
  }

  get isCaughtUp(): boolean {
    return this.#agenda.isEmpty;
  }

  get mayHaveBreaches(): boolean {
    return this.#staleConstraints.size > 0 || this.#guards.some((guard) => guard.hasRestricted);
  }

  /** Nothing else may write to the tables meanwhile, and they must have no computed cells. */
  *build(meter: Meter): Steps {
    const { plan } = this;
    const keeper = this.#keeper(meter);
    this.begin(meter);
    const columns = plan.computed.map(({ table, column }) => claimColumn(keeper.table(table).store, table, column));
    for (const [at, { table, formula }] of plan.computed.entries()) {
      computeInto(keeper, table, columns[at]!, formula);
      meter.spend(1);
      if (meter.isPauseDue) yield;
    }
    for (const link of plan.links.all) {
      const [children, parents] = [this.finderOf(link.child), this.finderOf(link.parent)];
      if (link.onDelete === 'NONE' && link.onUpdate === 'NONE') continue;
      this.#guards.push(
        new LinkGuard(this.#guards.length, link, children, parents, (departure) => this.departures.push(departure)),
      );
    }
    for (const table of this.#tables.values()) {
      yield* this.#equip(table, keeper);
      meter.spend(1);
      if (meter.isPauseDue) yield;
    }
    // Each index was held after all that it reads, so this order fills it from finished cells.
    for (const index of this.#held) {
      do {
        this.#indexes.advance(index);
        meter.spend(0);
        if (index.isBuilding || meter.isPauseDue) yield;
      } while (index.isBuilding);
    }
    this.#meter = undefined;
  }

  /** Starts a commit, and returns false if it had begun. `forget` must follow. */
  begin(meter: Meter): boolean {
    const isNew = this.#meter !== meter;
    this.#meter = meter;
    return isNew;
  }

  noteNewTally(): void {
    this.#meter?.owe(BYTES_PER_TALLY);
  }

  noteEmptyTally(totals: KeyedTotals): void {
    this.#withEmptyTallies.add(totals);
  }

  /** The index behind one end of a link, or behind a key. */
  readonly finderOf = (end: End): RowFinder => {
    let finder = this.#finders.get(end);
    if (finder) return finder;
    const table = this.#tables.get(end.table)!;
    const { columns, ignoreCase } = end;
    const create = (): EqualityIndex => new EqualityIndex(table.store, columns!, ignoreCase ? lowerCase : undefined);
    finder = columns ? this.#hold(table, equalityIndexKey(columns, ignoreCase), create) : new RowsById(table.store);
    this.#finders.set(end, finder);
    return finder;
  };

  holds(index: LiveIndex): boolean {
    return this.#held.has(index);
  }

  numbersOf(table: string): ReadonlyMap<string, NextNumber> {
    return this.#numbers.get(table)!;
  }

  /** Brings every computed cell up to date. */
  *catchUp(meter: Meter): Steps {
    for (let column = this.#agenda.takeNext(); column; column = this.#agenda.takeNext()) {
      const steps = column.catchUp(meter);
      if (steps) yield* steps;
      if (meter.isPauseDue) yield;
    }
  }

  /** At most `most` for each rule. With `inAll`, every row is tested, and not only those that have changed. */
  *breaches(meter: Meter, most: number, inAll: boolean): Steps<Breach[]> {
    const breaches = this.#guards.flatMap((guard) => guard.breaches(most));
    for (const constraint of this.#constraints) {
      if (!inAll && !this.#staleConstraints.has(constraint)) continue;
      breaches.push(...(yield* findBreaches(constraint, meter, most, inAll)));
    }
    return breaches;
  }

  /** Ends a commit, whether it stands or was undone. */
  forget(): void {
    this.#meter = undefined;
    for (const totals of this.#withEmptyTallies) totals.dropEmptyTallies();
    if (this.#withEmptyTallies.size > 0) this.#withEmptyTallies.clear();
    if (this.departures.length > 0) this.departures = [];
    for (const guard of this.#guards) guard.forget();
    if (this.#staleConstraints.size === 0) return;
    for (const { stale } of this.#staleConstraints) stale.forget();
    this.#staleConstraints.clear();
  }

  #keeper(meter: Meter): Keeper {
    return {
      agenda: this.#agenda,
      keyPrefix: 'defined',
      table: (name) => this.#tables.get(name)!,
      finderOf: this.finderOf,
      meter: () => meter,
      hold: (table, key, create) => this.#hold(table, key, create),
      drop: (index) => this.#indexes.drop(index),
    };
  }

  #hold<Index extends LiveIndex>(table: TableState, key: string, create: () => Index): Index {
    const countBefore = this.#held.size;
    const index = this.#indexes.hold(table, key, create, this.#held, undefined);
    if (index instanceof KeyedTotals) index.listener = this;
    if (this.#held.size > countBefore && !(index instanceof ComputedColumn))
      this.#meter?.grow(table.store.count * INDEX_BYTES_PER_ROW);
    return index;
  }

  *#equip(table: NumberedTable, keeper: Keeper): Steps {
    const { store, name } = table;
    const plan = this.plan.tables.get(name)!;
    const computed = plan.computed.map(({ column }) => ({ name: column, cells: store.columns.get(column)! }));
    const styles = plan.styles.map(({ column, formula }) => ({
      name: column,
      cells: columnFor(keeper, name, formula).column,
    }));
    if (computed.length + styles.length > 0) store.projection = new Projection(computed, new Set(), styles);
    this.#constraints.push(
      ...constraintsOf(plan, this.plan.links, keeper, (stale) => this.#staleConstraints.add(stale)),
    );

    const numbers = new Map<string, NextNumber>();
    for (const { name: column, autoNumber } of plan.columnsByName) {
      if (autoNumber?.within?.length) numbers.set(column, numberWithin(table, column, autoNumber.within, keeper));
      else if (autoNumber) numbers.set(column, yield* numberAcrossTable(table, column));
    }
    this.#numbers.set(name, numbers);
  }
}
