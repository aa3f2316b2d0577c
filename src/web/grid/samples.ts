import type { Json } from '../../client/index.js';
import type { Line } from '../api/lines.js';
import type { Figures } from '../api/live-queries.js';
import { keyText, textOf } from '../values/cell-text.js';
import { ROW_ID } from '../values/columns.js';
import { decimalsOf } from '../values/display.js';
import { isTimeText } from '../values/times.js';

/** The cells that decide a column's look. */
export interface Sample {
  /** Of the cells that are not numbers. */
  readonly longest: Json;
  /** The numbers furthest from 0, of cells and of totals. */
  readonly largest: number;
  readonly largestFigure: number;
  readonly decimals: number;
  readonly hasFractionalFigure: boolean;
}

const NO_SAMPLE: Sample = { longest: '', largest: 0, largestFigure: 0, decimals: 0, hasFractionalFigure: false };
/** A column is as wide as most of its texts need, so that one long title does not push the rest off the screen. */
const FITTED_SHARE = 0.9;

/** What has been seen of each column. Samples only grow, so that scrolling does not shake the columns. */
export class Samples {
  revision = 0;
  longestGroup = '';
  readonly #byColumn = new Map<string, Sample>();

  of(column: string): Sample {
    return this.#byColumn.get(column) ?? NO_SAMPLE;
  }

  isTime(column: string): boolean {
    return isTimeText(this.of(column).longest);
  }

  addLines(lines: readonly Line[]): void {
    const others = new Map<string, Json[]>();
    for (const { row, group } of lines) {
      if (group) this.#addGroup(group.path, group.figures);
      for (const [name, cell] of row ? [...Object.entries(row.columns), [ROW_ID.name, row.rowId] as const] : []) {
        if (typeof cell === 'number') this.#addNumber(name, cell);
        else if (cell !== null) (others.get(name) ?? others.set(name, []).get(name)!).push(cell);
      }
    }
    for (const [name, cells] of others) {
      const sized = cells
        .map((cell) => ({ cell, length: textOf(cell).length }))
        .toSorted((a, b) => a.length - b.length);
      const { cell, length } = sized[Math.floor(sized.length * FITTED_SHARE)]!;
      if (length > textOf(this.of(name).longest).length) this.#change(name, { longest: cell });
    }
  }

  /** For when another kind of total is shown. */
  forgetFigures(): void {
    for (const name of this.#byColumn.keys()) this.#change(name, { largestFigure: 0, hasFractionalFigure: false });
  }

  addFigures(figures: Figures | undefined): void {
    for (const [name, figure] of figures ?? []) {
      if (figure === null) continue;
      const { largestFigure, hasFractionalFigure } = this.of(name);
      if (isLonger(figure, largestFigure)) this.#change(name, { largestFigure: figure });
      if (!hasFractionalFigure && !Number.isInteger(figure)) this.#change(name, { hasFractionalFigure: true });
    }
  }

  #addGroup(path: readonly Json[], figures: Figures): void {
    this.addFigures(figures);
    const name = keyText(path.at(-1) ?? null);
    if (name.length <= this.longestGroup.length) return;
    this.longestGroup = name;
    this.revision++;
  }

  #addNumber(name: string, cell: number): void {
    const { largest, decimals } = this.of(name);
    if (isLonger(cell, largest)) this.#change(name, { largest: cell });
    if (decimalsOf(cell) > decimals) this.#change(name, { decimals: decimalsOf(cell) });
  }

  #change(name: string, part: Partial<Sample>): void {
    this.#byColumn.set(name, { ...this.of(name), ...part });
    this.revision++;
  }
}

/** By their whole parts, so that a ticking number seldom counts. */
function isLonger(number: number, than: number): boolean {
  return String(Math.trunc(number)).length > String(Math.trunc(than)).length;
}
