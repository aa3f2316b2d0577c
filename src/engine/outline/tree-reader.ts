import type { Selection } from '../indexes/selection.js';
import type { ViewReader } from '../read/view-reader.js';
import type { Totals } from '../totals/totals.js';
import type { Branch } from './branch.js';
import { memoryCheckOf } from './budgeted-index.js';
import { GroupTree, type Level } from './group-tree.js';
import { type Extreme, TreeExtremes } from './tree-extremes.js';
import { type Tally, TreeSums } from './tree-sums.js';

export function levelsOf(view: ViewReader, by: readonly string[]): Level[] {
  return by.map((column) => ({ column: view.storedName(column), isNumeric: view.isNumeric(column) }));
}

/** A view's rows in nested groups, with their totals. Each index is looked up once, however many groups ask for it. */
export class TreeReader {
  readonly tree: GroupTree;
  readonly #view: ViewReader;
  readonly #sums = new Map<string, TreeSums>();
  readonly #extremes = { lowest: new Map<string, TreeExtremes>(), highest: new Map<string, TreeExtremes>() };

  constructor(view: ViewReader, selection: Selection, levels: readonly Level[]) {
    const { reading } = view;
    const create = (): GroupTree => new GroupTree(selection, levels, memoryCheckOf(reading));
    this.tree = reading.finish(reading.use(selection, `tree ${JSON.stringify(levels)}`, create));
    this.#view = view;
  }

  totals(branch: Branch, column: string): Totals {
    return new BranchTotals(this.#sumsOf(column).of(branch), (top) => this.#extremesOf(column, top).of(branch));
  }

  #sumsOf(name: string): TreeSums {
    const known = this.#sums.get(name);
    if (known) return known;
    const { reading } = this.#view;
    const column = this.#view.storedName(name);
    const create = (): TreeSums => new TreeSums(this.tree, column, memoryCheckOf(reading));
    const sums = reading.finish(reading.use(this.tree, `sums ${column}`, create));
    this.#sums.set(name, sums);
    return sums;
  }

  #extremesOf(name: string, top: Extreme): TreeExtremes {
    const known = this.#extremes[top].get(name);
    if (known) return known;
    const { reading } = this.#view;
    const column = this.#view.storedName(name);
    const create = (): TreeExtremes => new TreeExtremes(this.tree, column, top, memoryCheckOf(reading));
    const extremes = reading.finish(reading.use(this.tree, `${top} ${column}`, create));
    this.#extremes[top].set(name, extremes);
    return extremes;
  }
}

/** Each figure is worked out when it is read, since `min` and `max` take memory for every row, and few reports show them. */
class BranchTotals implements Totals {
  readonly #tally: Tally | undefined;
  readonly #extreme: (top: Extreme) => number | null;

  constructor(tally: Tally | undefined, extreme: (top: Extreme) => number | null) {
    this.#tally = tally;
    this.#extreme = extreme;
  }

  get count(): number {
    return this.#tally?.count ?? 0;
  }

  get sum(): number | null {
    const sum = this.#tally?.sum.value() ?? 0;
    return Number.isFinite(sum) ? sum : null;
  }

  get average(): number | null {
    return this.#tally?.sum.dividedBy(this.#tally.count) ?? null;
  }

  get min(): number | null {
    return this.#tally ? this.#extreme('lowest') : null;
  }

  get max(): number | null {
    return this.#tally ? this.#extreme('highest') : null;
  }
}
