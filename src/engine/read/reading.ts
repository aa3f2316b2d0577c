import type { Engine } from '../engine.js';
import type { IndexLimits } from '../indexes/index-cache.js';
import type { IndexParent, LiveIndex } from '../indexes/live-index.js';
import type { Steps } from '../steps.js';

/** Thrown by a read that would have to wait for an index. It is a signal, not a failure. */
export const NOT_READY: Error = new Error('The index is still being built.');

/** Build steps that a read takes at once, before it asks to wait. */
const STEPS_BEFORE_WAITING = 4;

/**
 * One pass of reads at one version. It holds the indexes that it uses until it is released, and
 * remembers what its answers rest on, so that a live query knows when to run again.
 */
export class Reading {
  readonly engine: Engine;
  /** Whether a read throws `NOT_READY`, instead of building a large index in one go. */
  mayWait: boolean;
  /** Whether any commit may change the answers, as when they include the version. */
  showsVersion = false;
  readonly #limits: IndexLimits | undefined;
  readonly #version: number;
  readonly #held = new Set<LiveIndex>();
  readonly #awaited = new Set<LiveIndex>();
  readonly #premises: (() => boolean)[] = [];
  #stepsLeft = STEPS_BEFORE_WAITING;

  constructor(engine: Engine, mayWait: boolean = false, limits?: IndexLimits) {
    this.#limits = limits;
    this.engine = engine;
    this.mayWait = mayWait;
    this.#version = engine.version;
  }

  get heldCount(): number {
    return this.#held.size;
  }

  get isWaiting(): boolean {
    return this.#awaited.size > 0;
  }

  /** False only if the same reads would give the same answers now. */
  get isStale(): boolean {
    if (this.engine.version === this.#version) return false;
    return this.showsVersion || !this.#premises.every((holds) => holds());
  }

  assume(premise: () => boolean): void {
    this.#premises.push(premise);
  }

  /** Finds or makes an index, and holds it. It may still need `finish`. */
  use<Index extends LiveIndex>(parent: IndexParent, key: string, create: () => Index): Index {
    try {
      return this.engine.indexes.hold(parent, key, create, this.#held, this.#limits);
    } catch (error) {
      // The refusal rests on other readers, so a live query tries again at the next commit.
      this.showsVersion = true;
      throw error;
    }
  }

  finish<Index extends LiveIndex>(index: Index): Index {
    while (index.isBuilding) {
      if (this.mayWait && this.#stepsLeft <= 0) {
        this.#awaited.add(index);
        throw NOT_READY;
      }
      this.engine.indexes.advance(index);
      if (index.isBuilding) this.#stepsLeft--;
    }
    return index;
  }

  /** Builds what the reads were waiting for. It ends early if the reading is released. */
  *buildAwaited(): Steps {
    for (const index of this.#awaited) {
      while (index.isBuilding && this.#awaited.has(index)) {
        this.engine.indexes.advance(index);
        yield;
      }
    }
  }

  release(): void {
    // Children go first, so that a parent never counts as less recently used than its child.
    for (const index of [...this.#held].toReversed()) this.engine.indexes.release(index);
    this.#held.clear();
    this.#awaited.clear();
  }
}

/** Runs reads in a reading of their own. */
export function readNow<Result>(engine: Engine, read: (reading: Reading) => Result): Result {
  const reading = new Reading(engine);
  try {
    return read(reading);
  } finally {
    reading.release();
  }
}
