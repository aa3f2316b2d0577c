import type { RowOrder } from '../indexes/row-order.js';
import type { Selection } from '../indexes/selection.js';
import type { ViewReader } from '../read/view-reader.js';
import { type Branch, compareBranches } from './branch.js';
import { BucketTotals } from './bucket-totals.js';
import { memoryCheckOf } from './budgeted-index.js';
import { GroupTree } from './group-tree.js';
import { type Level, levelsOf } from './levels.js';
import { Pivot } from './pivot.js';
import { reportOrder } from './report-order.js';
import { RunningSums } from './running-sums.js';

interface PivotSource {
  readonly pivot: Pivot;
  readonly totals: BucketTotals;
}

/** The indexes behind one outline's lines. All but its groups are built only when a line asks for them. */
export class OutlineSource {
  readonly view: ViewReader;
  readonly tree: GroupTree;
  readonly totals: BucketTotals;
  readonly #levels: readonly Level[];
  readonly #pivots = new Map<string, PivotSource>();
  readonly #runningSums = new Map<string, RunningSums>();
  #order: RowOrder | undefined;
  #lastPivot: { readonly by: readonly string[]; readonly source: PivotSource } | undefined;

  constructor(view: ViewReader, selection: Selection, by: readonly string[]) {
    const { reading } = view;
    const levels = levelsOf(view, by);
    const create = (): GroupTree => new GroupTree(selection, levels, memoryCheckOf(reading));
    this.view = view;
    this.tree = reading.finish(reading.use(selection, `tree ${JSON.stringify(levels)}`, create));
    this.totals = new BucketTotals(view, this.tree);
    this.#levels = levels;
  }

  get order(): RowOrder {
    return (this.#order ??= reportOrder(this.view, this.tree.selection, this.#levels));
  }

  /** The rows of the report that come before a group's first. */
  rowsBefore(branch: Branch): number {
    return this.order.list.countWhile((slot) => compareBranches(this.tree.leafAt(slot), branch) < 0);
  }

  pivot(by: readonly string[]): PivotSource {
    // Line after line asks for the same one.
    if (this.#lastPivot?.by === by) return this.#lastPivot.source;
    const key = JSON.stringify(by);
    let source = this.#pivots.get(key);
    if (!source) {
      const { reading } = this.view;
      const levels = levelsOf(this.view, by);
      const create = (): Pivot => new Pivot(this.tree, levels, memoryCheckOf(reading));
      const pivot = reading.finish(reading.use(this.tree, `pivot ${JSON.stringify(levels)}`, create));
      this.#pivots.set(key, (source = { pivot, totals: new BucketTotals(this.view, pivot) }));
    }
    this.#lastPivot = { by, source };
    return source;
  }

  runningSums(name: string): RunningSums {
    let sums = this.#runningSums.get(name);
    if (!sums) {
      const { order } = this;
      const { reading } = this.view;
      const column = this.view.storedName(name);
      sums = reading.finish(reading.use(order, `running ${column}`, () => new RunningSums(order, column)));
      this.#runningSums.set(name, sums);
    }
    return sums;
  }
}
