import type { ReportLine } from '../engine/outline/report-lines.js';
import type { Json, Row } from '../engine/values/json.js';
import { valueIn } from '../engine/values/row.js';
import type { Display } from './cell-display.js';
import { classes, escaped } from './html.js';
import { DEEPEST_INDENT, STYLE_NAMES } from './page-style.js';
import type { SheetColumn } from './sheet-columns.js';
import type { SheetPlan } from './sheet-plan.js';

/** A cell with a word this long may break anywhere, so that it cannot push other columns off the paper. */
const LONG_WORD = /\S{25}/;
const COUNTS = new Intl.NumberFormat('en');

/** Writes the lines of a report's table. */
export class TableHtml {
  readonly #plan: SheetPlan;
  readonly #displays: ReadonlyMap<SheetColumn, Display>;
  readonly #totalPlaces: ReadonlyMap<string, number>;
  /** The columns before the first that has totals. A total's name goes across them. */
  readonly #leadingCount: number;
  /** With no such column, an empty one is added. */
  readonly #addedCount: number;

  constructor(plan: SheetPlan, displays: ReadonlyMap<SheetColumn, Display>) {
    this.#plan = plan;
    this.#displays = displays;
    this.#totalPlaces = new Map(plan.grouping.totalled.map((name, at) => [name, at]));
    const firstTotalled = plan.columns.findIndex(({ name }) => this.#totalPlaces.has(name));
    this.#leadingCount = firstTotalled < 0 ? plan.columns.length : firstTotalled;
    this.#addedCount = this.#leadingCount === 0 ? 1 : 0;
  }

  get head(): string {
    const { columns, levels } = this.#plan;
    const corner = `<th scope="col">${escaped(levels.map(({ label }) => label).join(' / '))}</th>`;
    const cells = columns.map(
      (column) => `<th scope="col"${classesOf(column, column.label)}>${escaped(column.label)}</th>`,
    );
    return `<tr>${corner.repeat(this.#addedCount)}${cells.join('')}</tr>`;
  }

  lineOf(line: ReportLine): string {
    if (line.kind === 'skipped') return '';
    if (line.kind === 'row') return this.#row(line.row);
    const level = line.path.length;
    // A group with nothing under it takes one line, not a heading and a total.
    const isSummary = level > 0 && level === this.#plan.grouping.depth;
    if (line.kind === 'heading') return isSummary ? '' : this.#heading(line.path);
    const name = level === 0 ? 'Grand total' : isSummary ? this.#nameOf(line.path) : this.#totalName(line.path);
    const count = `${COUNTS.format(line.count)} ${line.count === 1 ? 'row' : 'rows'}`;
    const cells = this.#plan.columns.slice(this.#leadingCount).map((column) => {
      const at = this.#totalPlaces.get(column.name);
      const text = at === undefined ? '' : this.#displays.get(column)!(line.sums[at] ?? 'too large');
      return `<td class="number">${escaped(text)}</td>`;
    });
    const head = `<th scope="row" colspan="${this.#leadingCount + this.#addedCount}">${name} <small>(${count})</small></th>`;
    return `<tr${classes(isSummary ? 'summary' : 'total', levelClass(level))}>${head}${cells.join('')}</tr>\n`;
  }

  #heading(path: readonly Json[]): string {
    const { columns, levels } = this.#plan;
    const text = `<small>${escaped(levels[path.length - 1]!.label)}:</small> ${this.#nameOf(path)}`;
    return `<tr${classes('heading', levelClass(path.length))}><th colspan="${columns.length + this.#addedCount}">${text}</th></tr>\n`;
  }

  #row({ columns: cells, style, styles }: Row): string {
    let html = `<tr${classes(levelClass(this.#plan.levels.length + 1), knownStyle(style))}>`;
    if (this.#addedCount > 0) html += '<td></td>';
    for (const column of this.#plan.columns) {
      const text = this.#displays.get(column)!(valueIn(cells, column.name));
      html += `<td${classesOf(column, text, styles && valueIn(styles, column.name))}>${escaped(text)}</td>`;
    }
    return `${html}</tr>\n`;
  }

  /** "Total for 4" would say too little. */
  #totalName(path: readonly Json[]): string {
    const needsLabel = ['number', 'boolean'].includes(typeof path.at(-1));
    const label = needsLabel ? `${escaped(this.#plan.levels[path.length - 1]!.label)} ` : '';
    return `Total for ${label}${this.#nameOf(path)}`;
  }

  /** Our own words are in italics, so that no cell can pass for them. */
  #nameOf(path: readonly Json[]): string {
    const cell = path.at(-1)!;
    if (cell === null || cell === '') return `<i>(${cell === null ? 'no value' : 'empty text'})</i>`;
    const text = this.#displays.get(this.#plan.levels[path.length - 1]!)!(cell);
    return `<bdi${classes(LONG_WORD.test(text) && 'long')}>${escaped(text)}</bdi>`;
  }
}

function classesOf({ type }: SheetColumn, text: string, style?: Json): string {
  return classes(type === 'NUMBER' && 'number', LONG_WORD.test(text) && 'long', knownStyle(style));
}

function knownStyle(name: Json | undefined): string | undefined {
  return typeof name === 'string' && STYLE_NAMES.has(name) ? name : undefined;
}

function levelClass(level: number): string {
  return `level-${Math.min(level, DEEPEST_INDENT)}`;
}
