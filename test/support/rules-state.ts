// Tables as plain maps. Every computed cell, relative and violation is worked out anew each time it is asked for.
import { EXPRESSIONS, textOf } from './rules-expressions.js';
import { columnsOf, expressionOf, linksOf } from './rules-schema.js';

const KINDS = { NUMBER: 'number', TEXT: 'string', BOOLEAN: 'boolean', JSON: 'object' };

export class State {
  /** Each has `definition`, `rows` by id, `order`, `highest` and `lastId`. A row has `table`, `id`, `cells` and `age`. */
  tables = new Map<string, any>();
  links: any[] = [];
  stamp: any = {};

  get definitions() {
    return new Map([...this.tables].map(([name, { definition }]) => [name, definition]));
  }

  relink() {
    this.links = linksOf(this.definitions);
  }

  rowsOf(table): any[] {
    return [...(this.tables.get(table)?.rows.values() ?? [])];
  }

  cell(row, column) {
    const text = expressionOf(this.tables.get(row.table).definition, column);
    return text ? this.evaluate(row, text) : (row.cells[column] ?? null);
  }

  evaluate(row, text) {
    return EXPRESSIONS[text](this.#reader(row));
  }

  /** With no key, the row's id. */
  keyOf(row, key) {
    const cells = key ? key.columns.map((column) => this.cell(row, column)) : [row.id];
    const texts = cells.map((cell) => (key?.ignoreCase ? textOf(cell).toLowerCase() : textOf(cell)));
    return cells.includes(null) ? undefined : JSON.stringify(texts);
  }

  pointerOf(row, link) {
    return this.keyOf(row, { columns: link.columns, ignoreCase: link.key?.ignoreCase });
  }

  holders(link, key) {
    return key === undefined ? [] : this.rowsOf(link.parent).filter((row) => this.keyOf(row, link.key) === key);
  }

  pointers(link, key) {
    return key === undefined ? [] : this.rowsOf(link.table).filter((row) => this.pointerOf(row, link) === key);
  }

  parentOf(row, link) {
    const holders = this.holders(link, this.pointerOf(row, link));
    return holders.length === 1 ? holders[0] : undefined;
  }

  /** The row as the library gives it. */
  shown(row) {
    const { definition } = this.tables.get(row.table);
    const results = (part, convert) =>
      columnsOf(definition)
        .map((column) => [column.name, column[part] ? this.evaluate(row, column[part]) : null])
        .flatMap(([name, result]) => (result === null ? [] : [[name, convert(result)]]));
    const [style, styles] = [definition.rowStyle && this.evaluate(row, definition.rowStyle), results('style', textOf)];
    return {
      rowId: row.id,
      columns: { ...row.cells, ...Object.fromEntries(results('expression', (cell) => cell)) },
      ...((style ?? null) !== null && { style: textOf(style) }),
      ...(styles.length > 0 && { styles: Object.fromEntries(styles) }),
    };
  }

  /** Each as "table constraint". */
  brokenRules() {
    const broken: string[] = [];
    for (const [table, { definition }] of this.tables) {
      const rows = this.rowsOf(table);
      const test = (name, breaks) => rows.some(breaks) && broken.push(`${table} ${name}`);
      for (const { name, required, type } of columnsOf(definition)) {
        test('required', (row) => required && this.cell(row, name) === null);
        test('type', (row) => type && this.cell(row, name) !== null && typeof this.cell(row, name) !== KINDS[type]);
      }
      for (const key of definition.keys ?? []) {
        const values = rows.map((row) => this.keyOf(row, key));
        test(key.name, (_row, at) => values[at] !== undefined && values.indexOf(values[at]) < at);
      }
      for (const link of this.links.filter((it) => it.table === table && it.mustExist))
        test(link.name, (row) => this.pointerOf(row, link) !== undefined && !this.parentOf(row, link));
      for (const check of definition.checks ?? [])
        test(check.name, (row) => this.evaluate(row, check.expression) === false);
    }
    return broken;
  }

  #reader(row) {
    return {
      id: row.id,
      now: new Date(this.stamp.at ?? 0).toISOString(),
      by: this.stamp.claims?.sub ?? null,
      get: (column) => this.cell(row, column),
      up: (name) => {
        const link = this.links.find((it) => it.table === row.table && it.name === name);
        const parent = link && this.parentOf(row, link);
        return parent && this.#reader(parent);
      },
      down: (name) => {
        const link = this.links.find((it) => it.parent === row.table && it.children === name);
        return this.pointers(link, this.keyOf(row, link.key)).map((child) => this.#reader(child));
      },
    };
  }
}
