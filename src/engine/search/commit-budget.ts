const MOST_WORK_OF_ONE_SEARCH = 4_000_000;
const MOST_WORK_OF_ALL_SEARCHES = 8_000_000;
/** However much the others have taken, a search may follow a write of ordinary size. */
const ASSURED_WORK = 5000;

interface Versioned {
  readonly version: number;
}

class Tally {
  #version = -1;
  #work = 0;

  /** Returns the total at this version. */
  add(work: number, version: number): number {
    if (version !== this.#version) this.#work = 0;
    this.#version = version;
    return (this.#work += work);
  }
}

const talliesByEngine = new WeakMap<Versioned, Tally>();

/** The work that a search may do within one commit, where it cannot pause. */
export class CommitBudget {
  readonly #engine: Versioned;
  readonly #own = new Tally();
  readonly #shared: Tally;

  constructor(engine: Versioned) {
    this.#engine = engine;
    this.#shared = talliesByEngine.get(engine) ?? new Tally();
    talliesByEngine.set(engine, this.#shared);
  }

  /** Returns whether the work may be done. */
  spend(work: number): boolean {
    const { version } = this.#engine;
    const own = this.#own.add(work, version);
    if (own <= ASSURED_WORK) return true;
    return own <= MOST_WORK_OF_ONE_SEARCH && this.#shared.add(work, version) <= MOST_WORK_OF_ALL_SEARCHES;
  }
}
