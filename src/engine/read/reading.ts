import type { Engine } from '../engine.js';
import type { Viewer } from '../formulas/viewer.js';
import type { ChangeSignal, Dependent, KeyedSignals } from '../indexes/change-signal.js';
import type { IndexLimits } from '../indexes/index-cache.js';
import type { IndexParent, LiveIndex } from '../indexes/live-index.js';
import type { Steps } from '../steps.js';

/** Thrown by a read that would have to wait for an index. It is a signal, not a failure. */
export const NOT_READY: Error = new Error('The index is still being built.');

/** Build steps that a read takes at once, before it asks to wait. */
const STEPS_BEFORE_WAITING = 4;

/** Whoever follows a live reading. */
export interface Watch {
  /** Announces every commit. */
  readonly committed: ChangeSignal;
  /** Announces that `read` no longer gives `value`. The caller must depend on it. */
  signalOfFact(table: string, name: string, read: () => unknown, value: unknown): ChangeSignal;
  noteStale(reading: Reading): void;
  forget(reading: Reading): void;
}

/**
 * One pass of reads at one version. It holds the indexes that it uses until it is released. A live
 * reading also depends on what its answers rest on, and is woken when any of that changes.
 */
export class Reading implements Dependent {
  readonly engine: Engine;
  /** Whether a read throws `NOT_READY`, instead of building a large index in one go. */
  mayWait: boolean;
  readonly limits: IndexLimits | undefined;
  /** Every read shows only what this caller may see. Undefined sees everything. */
  readonly viewer: Viewer | undefined;
  readonly #version: number;
  readonly #held = new Set<LiveIndex>();
  #awaited: Set<LiveIndex> | undefined = undefined;
  #watch: Watch | undefined = undefined;
  readonly #signals: ChangeSignal[] = [];
  #isWoken = false;
  #showsVersion = false;
  #stepsLeft = STEPS_BEFORE_WAITING;

  constructor(engine: Engine, mayWait: boolean = false, limits?: IndexLimits, viewer?: Viewer) {
    this.viewer = viewer;
    this.limits = limits;
    this.engine = engine;
    this.mayWait = mayWait;
    this.#version = engine.version;
  }

  get heldCount(): number {
    return this.#held.size;
  }

  get isWaiting(): boolean {
    return this.#awaited !== undefined;
  }

  /** False only if the same reads would give the same answers now. */
  get isStale(): boolean {
    return this.#watch ? this.#isWoken : this.engine.version !== this.#version;
  }

  /** Whether the reading still takes note of what it depends on. */
  get isLive(): boolean {
    return this.#watch !== undefined && !this.#isWoken;
  }

  /** Whether any commit may change the answers, as when they include the version. */
  get showsVersion(): boolean {
    return this.#showsVersion;
  }

  set showsVersion(shows: boolean) {
    this.#showsVersion = shows;
    if (shows && this.#watch) this.dependOn(this.#watch.committed);
  }

  /** Makes the reading live. It must have read nothing yet. */
  reportTo(watch: Watch): void {
    this.#watch = watch;
  }

  /** The answers hold until the signal next announces a change. */
  dependOn(signal: ChangeSignal): void {
    if (this.isLive && signal.add(this)) this.#signals.push(signal);
  }

  dependOnKey<Key>(signals: KeyedSignals<Key>, key: Key): void {
    if (this.isLive) this.dependOn(signals.of(key));
  }

  /**
   * Reads, and depends on, a fact about a table that has no signal of its own. After each commit to
   * the table it is read again, once for all readings that give it the same name.
   */
  assume<Value>(table: string, name: string, read: () => Value): Value {
    const value = read();
    if (this.isLive) this.dependOn(this.#watch!.signalOfFact(table, name, read, value));
    return value;
  }

  wake(): void {
    this.#isWoken = true;
    this.#leaveSignals();
    this.#watch!.noteStale(this);
  }

  /** Finds or makes an index, and holds it. It may still need `finish`. */
  use<Index extends LiveIndex>(parent: IndexParent, key: string, create: () => Index): Index {
    try {
      return this.engine.indexes.hold(parent, key, create, this.#held, this.limits);
    } catch (error) {
      // The refusal rests on other readers, so a live query tries again at the next commit.
      this.showsVersion = true;
      throw error;
    }
  }

  finish<Index extends LiveIndex>(index: Index): Index {
    while (index.isBuilding) {
      if (this.mayWait && this.#stepsLeft <= 0) {
        (this.#awaited ??= new Set()).add(index);
        throw NOT_READY;
      }
      this.engine.indexes.advance(index);
      if (index.isBuilding) this.#stepsLeft--;
    }
    return index;
  }

  /** Builds what the reads were waiting for. It ends early if the reading is released. */
  *buildAwaited(): Steps {
    for (const index of this.#awaited ?? []) {
      while (index.isBuilding && this.#awaited) {
        this.engine.indexes.advance(index);
        yield;
      }
    }
  }

  release(): void {
    this.#leaveSignals();
    this.#watch?.forget(this);
    this.#watch = undefined;
    // Children go first, so that a parent never counts as less recently used than its child.
    for (const index of [...this.#held].toReversed()) this.engine.indexes.release(index);
    this.#held.clear();
    this.#awaited = undefined;
  }

  #leaveSignals(): void {
    for (let signal = this.#signals.pop(); signal; signal = this.#signals.pop()) signal.remove(this);
  }
}

/** Runs reads in a reading of their own. */
export function readNow<Result>(engine: Engine, read: (reading: Reading) => Result, viewer?: Viewer): Result {
  const reading = new Reading(engine, false, undefined, viewer);
  try {
    return read(reading);
  } finally {
    reading.release();
  }
}
