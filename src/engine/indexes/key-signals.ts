import type { RowStore } from '../storage/row-store.js';
import { KeyedSignals } from './change-signal.js';
import type { EqualityKey } from './equality-key.js';
import { LiveIndex } from './live-index.js';

/** Announces, by key, that a row with that key has come, gone or changed. It holds no rows. */
export class KeySignals extends LiveIndex {
  readonly changed: KeyedSignals<EqualityKey> = new KeyedSignals();
  readonly #keyAt: (slot: number) => EqualityKey | undefined;

  constructor(store: RowStore, columns: readonly string[], keyAt: (slot: number) => EqualityKey | undefined) {
    super(store);
    for (const name of columns) this.useColumn(name);
    this.#keyAt = keyAt;
  }

  get bytes(): number {
    return 0;
  }

  override dispose(): void {
    super.dispose();
    this.changed.announceWhere(() => true);
  }

  protected override noteWrite(slot: number): void {
    const key = this.changed.size > 0 ? this.#keyAt(slot) : undefined;
    if (key !== undefined) this.changed.announce(key);
  }

  protected enter(slot: number): void {
    this.noteWrite(slot);
  }

  protected leave(): void {}
}
