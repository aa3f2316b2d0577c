export interface Dependent {
  /** Called in the middle of a write, so it may only take note. It must leave the signal. */
  wake(): void;
}

/** Lets a thing tell the live readings that depend on it that it has changed. With none, that costs nothing. */
export class ChangeSignal {
  /** Most signals have one dependent at most, and a set takes several times the memory. */
  #first: Dependent | undefined = undefined;
  #others: Set<Dependent> | undefined = undefined;
  readonly #onUnused: (() => void) | undefined;

  constructor(onUnused?: () => void) {
    this.#onUnused = onUnused;
  }

  /** Returns false if it was there already. */
  add(dependent: Dependent): boolean {
    if (this.#first === dependent || this.#others?.has(dependent)) return false;
    if (this.#first) (this.#others ??= new Set()).add(dependent);
    else this.#first = dependent;
    return true;
  }

  remove(dependent: Dependent): void {
    if (this.#first === dependent) this.#first = undefined;
    else if (this.#others?.delete(dependent) && this.#others.size === 0) this.#others = undefined;
    if (!this.#first && !this.#others) this.#onUnused?.();
  }

  announce(): void {
    this.#first?.wake();
    if (this.#others) for (const dependent of this.#others) dependent.wake();
  }
}

/** A signal for each key. Only those that something depends on take memory. */
export class KeyedSignals<Key> {
  readonly #byKey = new Map<Key, ChangeSignal>();

  get size(): number {
    return this.#byKey.size;
  }

  /** The caller must add a dependent to it. */
  of(key: Key): ChangeSignal {
    let signal = this.#byKey.get(key);
    if (!signal) this.#byKey.set(key, (signal = new ChangeSignal(() => this.#byKey.delete(key))));
    return signal;
  }

  announce(key: Key): void {
    this.#byKey.get(key)?.announce();
  }

  announceWhere(hasChanged: (key: Key) => boolean): void {
    for (const [key, signal] of this.#byKey) if (hasChanged(key)) signal.announce();
  }
}
