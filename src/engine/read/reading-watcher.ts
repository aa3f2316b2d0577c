import type { Engine } from '../engine.js';
import { ChangeSignal } from '../indexes/change-signal.js';
import type { Reading, Watch } from './reading.js';

interface Fact {
  readonly read: () => unknown;
  readonly value: unknown;
  readonly changed: ChangeSignal;
}

/**
 * Tells, after each commit, whose readings have gone stale. A reading that the commit did not touch
 * costs nothing: it is never looked at.
 */
export class ReadingWatcher<Owner> implements Watch {
  readonly committed: ChangeSignal = new ChangeSignal();
  readonly #engine: Engine;
  readonly #onCommit: (owners: Owner[]) => void;
  readonly #owners = new Map<Reading, Owner>();
  readonly #stale = new Set<Reading>();
  readonly #factsByTable = new Map<string, Map<string, Fact>>();

  /** `onCommit` gets the owners of the readings that have gone stale since its last call. It must not throw. */
  constructor(engine: Engine, onCommit: (owners: Owner[]) => void) {
    this.#engine = engine;
    this.#onCommit = onCommit;
  }

  /** Follows a reading that has read nothing yet, until it is released. */
  watch(reading: Reading, owner: Owner): void {
    if (this.#owners.size === 0) this.#engine.listeners.add(this.#listener);
    this.#owners.set(reading, owner);
    reading.reportTo(this);
  }

  noteStale(reading: Reading): void {
    this.#stale.add(reading);
  }

  forget(reading: Reading): void {
    this.#owners.delete(reading);
    this.#stale.delete(reading);
    if (this.#owners.size === 0) this.#engine.listeners.delete(this.#listener);
  }

  signalOfFact(table: string, name: string, read: () => unknown, value: unknown): ChangeSignal {
    const facts = this.#factsByTable.get(table) ?? new Map<string, Fact>();
    const known = facts.get(name);
    if (known && known.value === value) return known.changed;
    // Another listener of the engine may read before this one has heard of the commit.
    known?.changed.announce();
    const changed = new ChangeSignal(() => {
      facts.delete(name);
      if (facts.size === 0) this.#factsByTable.delete(table);
    });
    this.#factsByTable.set(table, facts.set(name, { read, value, changed }));
    return changed;
  }

  readonly #listener = (tables: readonly string[]): void => {
    this.committed.announce();
    for (const table of tables) {
      const facts = this.#factsByTable.get(table);
      if (facts) for (const { read, value, changed } of facts.values()) if (read() !== value) changed.announce();
    }
    const owners: Owner[] = [];
    for (const reading of this.#stale) owners.push(this.#owners.get(reading)!);
    if (owners.length > 0) this.#stale.clear();
    this.#onCommit(owners);
  };
}
