import type { RowOrder } from '../indexes/row-order.js';
import type { Selection } from '../indexes/selection.js';
import type { ViewReader } from '../read/view-reader.js';
import { type Branch, compareBranches } from './branch.js';
import type { Level } from './group-tree.js';
import { reportOrder } from './report-order.js';
import { RunningSums } from './running-sums.js';
import { TreeReader, levelsOf } from './tree-reader.js';

/** The indexes behind one outline's lines. All but its groups are built only when a line asks for them. */
export class OutlineSource {
  readonly view: ViewReader;
  readonly groups: TreeReader;
  readonly #selection: Selection;
  readonly #levels: readonly Level[];
  readonly #pivots = new Map<string, TreeReader>();
  readonly #runningSums = new Map<string, RunningSums>();
  #order: RowOrder | undefined;

  constructor(view: ViewReader, selection: Selection, by: readonly string[]) {
    this.view = view;
    this.#selection = selection;
    this.#levels = levelsOf(view, by);
    this.groups = new TreeReader(view, selection, this.#levels);
  }

  get order(): RowOrder {
    return (this.#order ??= reportOrder(this.view, this.#selection, this.#levels));
  }

  /** The rows of the report that come before a group's first. */
  rowsBefore(branch: Branch): number {
    const { tree } = this.groups;
    return this.order.list.countWhile((slot) => compareBranches(tree.leafAt(slot), branch) < 0);
  }

  /** The outline's first `level` levels, and under them those of `by`. */
  pivot(level: number, by: readonly string[]): TreeReader {
    const key = `${level} ${JSON.stringify(by)}`;
    let pivot = this.#pivots.get(key);
    if (!pivot) {
      const levels = [...this.#levels.slice(0, level), ...levelsOf(this.view, by)];
      this.#pivots.set(key, (pivot = new TreeReader(this.view, this.#selection, levels)));
    }
    return pivot;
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
