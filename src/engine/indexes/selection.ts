import { ChangeSignal } from './change-signal.js';
import { LiveIndex } from './live-index.js';
import { PositionSignals } from './position-signals.js';
import type { SlotSource } from './scan.js';

/** The rows that pass some filters. Orders, totals and groups of those rows are its children. */
export abstract class Selection extends LiveIndex implements SlotSource {
  /** Announces each change to a row that is or was selected. */
  readonly rowsChanged: ChangeSignal = new ChangeSignal();
  /** Announces each write by which a row may come or go. */
  readonly membersChanged: ChangeSignal = new ChangeSignal();

  abstract get count(): number;

  abstract listSlots(from: number, to: number, slots: Int32Array): number;

  override dispose(): void {
    super.dispose();
    this.announceMembers();
  }

  protected override noteWrite(_slot: number): void {
    this.rowsChanged.announce();
  }

  protected announceMembers(): void {
    this.rowsChanged.announce();
    this.membersChanged.announce();
  }
}

export class AllRows extends Selection {
  readonly isWholeTable = true;
  /** For windows in insertion order, which needs no index. */
  readonly positions: PositionSignals = new PositionSignals();

  get count(): number {
    return this.store.count;
  }

  get bytes(): number {
    return 0;
  }

  override has(slot: number): boolean {
    return this.store.arrivals[slot] !== 0;
  }

  listSlots(from: number, to: number, slots: Int32Array): number {
    return this.store.listSlots(from, to, slots);
  }

  protected override noteWrite(slot: number): void {
    super.noteWrite(slot);
    if (this.positions.size === 0) return;
    const position = this.store.inserted.positionOf(slot);
    this.positions.announceMove(position, position);
  }

  protected enter(): void {
    this.announceMembers();
  }

  protected leave(): void {
    this.announceMembers();
  }
}
