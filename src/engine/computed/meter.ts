import { limitExceeded } from '../errors.js';
import type { Evaluator } from '../expression/compile.js';
import { textTraffic } from '../expression/text-traffic.js';
import type { CellChange, RowStore } from '../storage/row-store.js';
import { type Cell, lengthOfText } from '../values/cell.js';
import { Stopwatch } from './stopwatch.js';

// A unit of work is about one node of an expression, or 50 ns. These figures decide refusals, so
// they are part of the stored format, and nothing that differs between servers may be counted.
export const ROW_WRITE_WORK = 24;
export const CELL_WRITE_WORK = 4;
/** About 50 ms. Longer work goes on beside the tables, with pauses. This alone decides no outcome. */
export const MOST_WORK_IN_ONE_GO = 1_000_000;
const MOST_WORK = 2 ** 31;
const WORK_BETWEEN_PAUSES = 16_384;
// Views, and the indexes behind definitions, add time that is not counted as work. The clock catches that.
const SPENDS_BETWEEN_LOOKS = 16;
const MS_BETWEEN_PAUSES = 2;
const MOST_MS_IN_ONE_GO = 250;
const CHARACTERS_PER_UNIT = 8;
const BYTES_PER_CELL = 12;

/** Thrown when work passes what may be done with no pause. It is a signal, not a failure. */
export const TOO_LONG: Error = new Error('The work is too long to do in one go.');

/** A text is read through each time that it is stored or indexed. */
export function workOfText(cell: Cell | undefined): number {
  return Math.floor(lengthOfText(cell) / CHARACTERS_PER_UNIT);
}

export function workOfUpdate(changes: readonly CellChange[]): number {
  let work = ROW_WRITE_WORK;
  for (const change of changes) work += CELL_WRITE_WORK + workOfText(change[1]);
  return work;
}

export function workOfDelete(store: RowStore, slot: number): number {
  return ROW_WRITE_WORK + CELL_WRITE_WORK * store.shapeAt(slot).columnsAt(slot).length;
}

/** Counts the work and memory that a commit causes, beyond those of its own arguments. */
export class Meter {
  readonly maxBytes: number;
  #maxWorkInOneGo: number;
  readonly #maxWork: number;
  #work = 0;
  #bytes = 0;
  #nextPause = WORK_BETWEEN_PAUSES;
  #spendsUntilLook = SPENDS_BETWEEN_LOOKS;
  #stopwatch: Stopwatch | undefined;

  constructor(maxBytes: number = Infinity, maxWorkInOneGo: number = Infinity, maxWork: number = MOST_WORK) {
    this.maxBytes = maxBytes;
    this.#maxWorkInOneGo = maxWorkInOneGo;
    this.#maxWork = maxWork;
  }

  /** For work that must not fail, as when stored tables are loaded or a commit is undone. */
  static unbounded(): Meter {
    return new Meter(Infinity, Infinity, Infinity);
  }

  /** True once in about a millisecond of work. */
  get isPauseDue(): boolean {
    if (this.#work < this.#nextPause) return false;
    this.#nextPause = this.#work + WORK_BETWEEN_PAUSES;
    if (this.#maxWorkInOneGo === Infinity) this.#stopwatch?.reset();
    return true;
  }

  /** Gives up on doing it in one go before the work is begun, which leaves less to undo. */
  expect(work: number): void {
    if (this.#work + work > this.#maxWorkInOneGo) throw TOO_LONG;
  }

  /** For what undoing the commit would take. Only a commit that is done in place has that, so it refuses none. */
  setAside(work: number): void {
    this.#maxWorkInOneGo -= work;
  }

  spend(work: number): void {
    if (--this.#spendsUntilLook === 0) this.#lookAtClock();
    if (this.#bytes > this.maxBytes) throw tooLarge();
    this.expect(work);
    if ((this.#work += work) <= this.#maxWork) return;
    throw limitExceeded(
      'maxWork',
      'This would take minutes of work. Do it in smaller parts, or simplify its expressions.',
    );
  }

  /** Evaluates, and counts `work` and the long texts that passed through. */
  evaluate(evaluator: Evaluator, slot: number, work: number): Cell {
    const before = textTraffic.characters;
    const cell = evaluator(slot);
    this.spend(work + Math.floor((textTraffic.characters - before) / CHARACTERS_PER_UNIT));
    return cell;
  }

  grow(bytes: number): void {
    if (bytes > 0 && (this.#bytes += bytes) > this.maxBytes) throw tooLarge();
  }

  /** As `grow`, for the middle of a write, where nothing may throw. The next `spend` does. */
  owe(bytes: number): void {
    this.#bytes += bytes;
  }

  /** For a cell that the engine has made. Cells that copy one text share it, so they count for a part of its length. */
  makeCell(cell: Cell | undefined, old: Cell | undefined, isCopy: boolean): void {
    const textBytes = lengthOfText(cell) - lengthOfText(old);
    this.grow(
      (old === undefined && cell !== undefined ? BYTES_PER_CELL : 0) + (isCopy ? textBytes >> 4 : 2 * textBytes),
    );
  }

  #lookAtClock(): void {
    this.#spendsUntilLook = SPENDS_BETWEEN_LOOKS;
    const ms = (this.#stopwatch ??= new Stopwatch()).read();
    if (ms > MS_BETWEEN_PAUSES) this.#nextPause = 0;
    if (ms > MOST_MS_IN_ONE_GO && this.#maxWorkInOneGo < Infinity) this.#maxWorkInOneGo = 0;
  }
}

function tooLarge(): Error {
  return limitExceeded(
    'maxMemoryBytes',
    'The cells that this would compute do not fit in the server’s memory limit. Compute less, or delete rows first.',
  );
}
