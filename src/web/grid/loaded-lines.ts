import type { Line, Lines } from '../api/lines.js';

/** The lines that have arrived, by their position in the whole view. */
export class LoadedLines {
  readonly count: number;
  readonly #lines: Lines | undefined;
  readonly #positions: ReadonlyMap<string, number>;

  constructor(lines: Lines | undefined) {
    this.count = lines?.count ?? 0;
    this.#lines = lines;
    this.#positions = new Map(lines?.lines.map(({ key }, at) => [key, lines.offset + at]));
  }

  at(index: number): Line | undefined {
    return this.#lines?.lines[index - this.#lines.offset];
  }

  indexOf(key: string | undefined): number | undefined {
    return key === undefined ? undefined : this.#positions.get(key);
  }

  /** The line as it is now. */
  find(key: string): Line | undefined {
    return this.at(this.indexOf(key) ?? -1);
  }

  has(column: string): boolean {
    return this.#lines?.only?.includes(column) ?? true;
  }

  /** Undefined unless all of them have arrived, with these columns. */
  slice(first: number, last: number, columns: readonly string[]): Line[] | undefined {
    if (!this.at(first) || !this.at(last) || !columns.every((name) => this.has(name))) return undefined;
    return Array.from({ length: last - first + 1 }, (_, at) => this.at(first + at)!);
  }
}
