import { type Window, sizeOf } from '../read/view-query.js';
import type { ViewReader } from '../read/view-reader.js';
import { OutlineLayout } from './outline-layout.js';
import { GroupLine, type ReadLine, RowLine, emptyTotalLine } from './outline-lines.js';
import type { OutlineQuery } from './outline-query.js';
import { OutlineSource } from './outline-source.js';

/** Answers questions about a view as a report: a grand total, nested groups and rows, as one list of lines. */
export class OutlineReader {
  /** Undefined if the table does not exist. */
  readonly #parts: { readonly source: OutlineSource; readonly layout: OutlineLayout } | undefined;

  constructor(view: ViewReader, query: OutlineQuery) {
    const selection = view.selection();
    if (!selection) return;
    const source = new OutlineSource(view, selection, query.by);
    const layout = new OutlineLayout(source.tree, query, (branch) => source.rowsBefore(branch));
    this.#parts = { source, layout };
  }

  /** The number of lines. There is always the grand total. */
  get count(): number {
    return this.#parts?.layout.count ?? 1;
  }

  lines(window: Window): ReadLine[] {
    if (!this.#parts) return sizeOf(window, 1) === 0 ? [] : [emptyTotalLine()];
    const { source, layout } = this.#parts;
    const lines: ReadLine[] = [];
    layout.list(window, {
      group: (branch) => lines.push(new GroupLine(source, branch)),
      rows(leaf, from, to) {
        let position = source.rowsBefore(leaf) + from;
        for (const slot of source.order.list.slice(position, position + to - from))
          lines.push(new RowLine(source, leaf, slot, position++));
      },
    });
    return lines;
  }
}
