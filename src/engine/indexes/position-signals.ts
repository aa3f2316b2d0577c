import { KeyedSignals } from './change-signal.js';

const POSITIONS_PER_RUN = 64;

/** Signals for the runs of positions in an order, so that a write wakes only the windows near it. */
export class PositionSignals extends KeyedSignals<number> {
  /** The keys of the signals for the positions from `from` up to `to`. */
  static runsOf(from: number, to: number): number[] {
    const runs: number[] = [];
    for (let run = runOf(from); run <= runOf(to - 1); run++) runs.push(run);
    return runs;
  }

  /** A row has moved from one position to another, or the same, and so have all rows between them. */
  announceMove(from: number, to: number): void {
    const [first, last] = [runOf(Math.min(from, to)), runOf(Math.max(from, to))];
    if (last - first >= this.size) this.announceWhere((run) => run >= first && run <= last);
    else for (let run = first; run <= last; run++) this.announce(run);
  }
}

function runOf(position: number): number {
  return Math.floor(position / POSITIONS_PER_RUN);
}
