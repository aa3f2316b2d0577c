import { type Cell, cellText, fromCell } from '../values/cell.js';
import type { Columns, Row } from '../values/json.js';
import { lineOfCells } from '../values/row.js';
import { compareText } from '../values/text.js';
import type { Column } from './column.js';
import type { Shape } from './shape.js';

/** A column under the name that a row shows it by. */
export interface Field {
  readonly name: string;
  readonly cells: Column;
}

/** The styles of one column's cells or, with no name, of whole rows. */
export interface StyleField {
  readonly name: string | undefined;
  readonly cells: Column;
}

/** What a row's changed cells were before. */
export type OldCells = ReadonlyMap<Column, Cell | undefined>;

interface Form {
  /** Ascending by name. */
  readonly fields: readonly Field[];
  /** An object with every field as a key, which is quick to copy. */
  readonly template: Columns | undefined;
}

/** Turns slots into rows: the stored cells, less the hidden ones, with computed cells and styles. */
export class Projection {
  readonly added: readonly Field[];
  readonly hidden: ReadonlySet<string>;
  readonly styles: readonly StyleField[];
  readonly #addedNames: ReadonlySet<string>;
  readonly #forms = new WeakMap<Shape, Form>();

  constructor(added: readonly Field[], hidden: ReadonlySet<string>, styles: readonly StyleField[]) {
    this.added = added;
    this.hidden = hidden;
    this.styles = styles;
    this.#addedNames = new Set(added.map(({ name }) => name));
  }

  /** Without the `hidden` columns, and with `added` in place of any of the same names. */
  with(added: readonly Field[], hidden: ReadonlySet<string>): Projection {
    const shows = (name: string | undefined): boolean =>
      name === undefined || !(hidden.has(name) || added.some((field) => field.name === name));
    return new Projection(
      [...this.added.filter(({ name }) => shows(name)), ...added],
      new Set([...this.hidden, ...hidden]),
      this.styles.filter(({ name }) => shows(name)),
    );
  }

  row(rowId: string, shape: Shape, slot: number, old?: OldCells): Row {
    const row: Row = { rowId, columns: this.#columns(old ? this.#oldForm(shape, old) : this.#form(shape), slot, old) };
    if (this.styles.length > 0) this.#addStyles(row, slot, old);
    return row;
  }

  line(shape: Shape, slot: number): string {
    const held = this.fields(shape).filter(({ cells }) => cells.cell(slot) !== undefined);
    return lineOfCells(held, ({ cells }) => cellText(cells.cell(slot)!));
  }

  /** Every column that a row of this shape may show. */
  fields(shape: Shape): readonly Field[] {
    return this.#form(shape).fields;
  }

  // Both ways give the object its own keys first, so that `__proto__` is a key like any other.
  #columns({ fields, template }: Form, slot: number, old: OldCells | undefined): Columns {
    if (template) {
      const values = { ...template };
      let at = 0;
      for (; at < fields.length; at++) {
        const cell = fields[at]!.cells.cell(slot);
        if (cell === undefined) break;
        values[fields[at]!.name] = fromCell(cell);
      }
      if (at === fields.length) return values;
    }
    const entries: [string, Columns[string]][] = [];
    for (const { name, cells } of fields) {
      const cell = cellIn(cells, slot, old);
      if (cell !== undefined) entries.push([name, fromCell(cell)]);
    }
    return Object.fromEntries(entries);
  }

  #addStyles(row: Row, slot: number, old: OldCells | undefined): void {
    const byColumn: [string, string][] = [];
    for (const { name, cells } of this.styles) {
      const style = cellIn(cells, slot, old);
      if (style === undefined) continue;
      if (name === undefined) row.style = cellText(style);
      else byColumn.push([name, cellText(style)]);
    }
    if (byColumn.length > 0) row.styles = Object.fromEntries(byColumn);
  }

  #form(shape: Shape): Form {
    const known = this.#forms.get(shape);
    if (known) return known;
    const fields = this.#fieldsOf(shape.columns, true);
    if (!shape.isCommon) return { fields, template: undefined };
    const template = shape.isLoose ? undefined : Object.fromEntries(fields.map(({ name }) => [name, null]));
    const form = { fields, template };
    this.#forms.set(shape, form);
    return form;
  }

  #oldForm(shape: Shape, old: OldCells): Form {
    const stored = [...new Set([...shape.columns, ...old.keys()])].filter(({ kind }) => kind === 'stored');
    return { fields: this.#fieldsOf(stored, false), template: undefined };
  }

  #fieldsOf(stored: readonly Column[], isSorted: boolean): Field[] {
    const fields: Field[] = [];
    for (const cells of stored) {
      if (!this.hidden.has(cells.name) && !this.#addedNames.has(cells.name)) fields.push({ name: cells.name, cells });
    }
    if (isSorted && this.added.length === 0) return fields;
    return [...fields, ...this.added].sort((a, b) => compareText(a.name, b.name));
  }
}

export const STORED_CELLS: Projection = new Projection([], new Set(), []);

function cellIn(cells: Column, slot: number, old: OldCells | undefined): Cell | undefined {
  return old?.has(cells) ? old.get(cells) : cells.cell(slot);
}
