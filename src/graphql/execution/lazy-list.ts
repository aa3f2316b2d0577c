/** An answer of more items than this is long, and pauses where it can. */
export const MOST_ITEMS_AT_ONCE = 2000;

type Read<Item> = (position: number) => Item;

/** A list whose items are read one at a time, so that it can be refused, or paused, part of the way through. */
export class LazyList<Item> implements Iterable<Item> {
  readonly length: number;
  #read: Read<Item>;
  #pin: (() => Read<Item>) | undefined;

  /** `read` is good until the next commit. `pin` is called before then, if at all, and returns one that lasts. */
  constructor(length: number, read: Read<Item>, pin: () => Read<Item>) {
    this.length = length;
    this.#read = read;
    this.#pin = pin;
  }

  at(position: number): Item {
    return this.#read(position);
  }

  /** Keeps the items as they are now, whatever is written meanwhile. */
  pin(): this {
    if (this.#pin) this.#read = this.#pin();
    this.#pin = undefined;
    return this;
  }

  /** A plugin that wraps a resolver expects an array, and may wait before it passes it on. */
  forPlugins(): Iterable<Item> {
    return this.length <= MOST_ITEMS_AT_ONCE ? [...this] : this.pin();
  }

  *[Symbol.iterator](): Iterator<Item> {
    for (let position = 0; position < this.length; position++) yield this.at(position);
  }
}
