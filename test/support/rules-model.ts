// The rules of docs/definitions.md and docs/links.md in the plainest code. It shares nothing with the engine.
import { isDeepStrictEqual } from 'node:util';
import { Model, matches } from './model.js';
import { Actions } from './rules-actions.js';
import { textOf } from './rules-expressions.js';
import { Refusal, columnsOf, expressionOf, requireNeeds, requireSound, trace } from './rules-schema.js';
import { State } from './rules-state.js';

export class RulesModel extends State {
  version = 0;
  #lastAge = 0;
  #actions;
  /** Each written row as it was when the commit began, in the order of their first writes. */
  #written = new Map<string, any>();

  /** Gives what the engine would return, or a refusal's `code` with the rules that are `broken`. */
  apply(command, stands = true) {
    const before = structuredClone(this.tables);
    let outcome;
    try {
      this.stamp = command.stamp ?? {};
      this.#written.clear();
      this.#actions = new Actions(this, this);
      outcome = { version: this.version + 1, ...this[command.type](command) };
      const broken = this.#finish(command.type !== 'dropTable');
      if (broken.length > 0) outcome = { code: 'CONSTRAINT_FAILED', broken };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      outcome = { code: error.code };
    }
    if (stands && !outcome.code) this.version++;
    else this.tables = before;
    this.relink();
    return outcome;
  }

  /** The table's rows with their computed cells, to be read by the model of views. */
  readable(table) {
    const model = new Model();
    model.rows = new Map(this.rowsOf(table).map((row) => [row.id, this.shown(row).columns]));
    return model;
  }

  columnOrder(table) {
    const { definition, order } = this.tables.get(table);
    return [...new Set([...columnsOf(definition).map(({ name }) => name), ...order])];
  }

  define({ definitions }) {
    const before = this.definitions;
    for (const change of definitions) {
      for (const { parent } of change.links ?? []) this.#open(parent);
      if (change.audit) this.#open(change.audit.into);
      const parts = Object.entries<any>({ ...this.#open(change.table).definition, ...change });
      this.#open(change.table).definition = Object.fromEntries(
        parts.filter(([, it]) => it !== null && it.length !== 0),
      );
    }
    this.#redefine(before);
    for (const [table, { definition }] of this.tables) {
      for (const row of this.rowsOf(table)) {
        if (Object.keys(row.cells).some((name) => expressionOf(definition, name))) throw new Refusal('CONFLICT');
        this.#noteNumbers(row);
      }
    }
  }

  dropTable({ table }) {
    const before = this.definitions;
    this.tables.delete(table);
    this.#redefine(before);
  }

  transact({ writes }) {
    for (const write of writes) {
      const row = this.#find(write.table)?.rows.get(write.rowId);
      if (write.ifAbsent && row) throw new Refusal('CONFLICT');
      if (write.if && !(row && matches(write.if, this.shown(row).columns))) throw new Refusal('CONFLICT');
      if (write.action === 'update' && !row) throw new Refusal('NOT_FOUND');
      if (write.action === 'put') this.#put(write.table, write.rowId, write.columns);
      else if (write.action === 'update') this.update(row, this.#changesFor(write.table, write)(row));
      else if (row) this.delete(row);
      this.#actions.take();
    }
  }

  putRows({ table, rowIds, rows, replace, reportsIds, columnOrder = [] }) {
    this.#find(table);
    const stored = this.#open(table);
    const old = replace ? this.rowsOf(table) : [];
    stored.order.push(...columnOrder);
    const ids = rows.map((cells, at) => {
      const id = rowIds?.[at] ?? this.#makeId(table);
      this.#put(table, id, cells);
      this.#actions.take();
      return id;
    });
    for (const row of old) {
      if (!row.isGone && !ids.includes(row.id)) this.delete(row);
      this.#actions.take(true);
    }
    if (replace) stored.order.unshift(...columnOrder);
    return reportsIds ? { rowIds: ids } : {};
  }

  updateRows(command) {
    const rows = this.#matching(command);
    const changes = rows.map(this.#changesFor(command.table, command));
    return this.#each(rows, (row, at) => this.update(row, changes[at]));
  }

  deleteRows(command) {
    return this.#each(this.#matching(command), (row) => this.delete(row));
  }

  expire({ table, rowIds }) {
    const { definition: { keep } = {} as any, rows } = this.tables.get(table) ?? {};
    const isOld = (time) => typeof time === 'number' && time < this.stamp.at - keep.seconds * 1000;
    const named = keep?.column ? [...new Set(rowIds)].flatMap((id) => rows.get(id) ?? []) : [];
    const expired = named.filter((row) => isOld(this.cell(row, keep.column)));
    return this.#each(expired, (row) => this.delete(row));
  }

  update(row, changes) {
    if (changes.some(([name, cell]) => !isDeepStrictEqual(row.cells[name], cell))) this.#noteWrite(row, row.cells);
    row.cells = Object.fromEntries(
      Object.entries({ ...row.cells, ...Object.fromEntries(changes) }).filter(([, cell]) => cell !== undefined),
    );
    this.tables.get(row.table).order.push(...changes.flatMap(([name, cell]) => (cell === undefined ? [] : [name])));
    this.#noteNumbers(row);
  }

  delete(row) {
    this.#noteWrite(row, row.cells);
    row.isGone = true;
    this.tables.get(row.table).rows.delete(row.id);
  }

  #redefine(before) {
    requireNeeds(before, this.definitions);
    requireSound(this.definitions);
    this.relink();
    this.#actions = new Actions(this, this);
  }

  #open(table) {
    if (!this.tables.has(table))
      this.tables.set(table, { definition: { table }, rows: new Map(), order: [], highest: {}, lastId: 0 });
    return this.tables.get(table);
  }

  #find(table) {
    if ([...this.definitions.values()].some(({ audit }) => audit?.into === table)) throw new Refusal('FORBIDDEN');
    return this.tables.get(table);
  }

  #matching({ table, where }) {
    this.#find(table);
    return this.rowsOf(table).filter((row) => matches(where, this.shown(row).columns));
  }

  #each(rows, write) {
    for (const [at, row] of rows.entries()) {
      if (!row.isGone) write(row, at);
      this.#actions.take();
    }
    return { count: rows.length };
  }

  #requireStored(table, names) {
    const definition = this.tables.get(table)?.definition ?? {};
    if (names.some((name) => expressionOf(definition, name))) throw new Refusal('BAD_USER_INPUT');
  }

  #changesFor(table, { set, unset, compute = {} }) {
    this.#requireStored(table, [...Object.keys({ ...set, ...compute }), ...unset]);
    if (Object.values(compute).some((text) => trace(this.links, table, text).lacksChildren))
      throw new Refusal('BAD_USER_INPUT');
    return (row) => [
      ...Object.entries(set),
      ...unset.map((name) => [name, undefined]),
      ...Object.entries(compute).map(([name, text]) => [name, this.evaluate(row, text)]),
    ];
  }

  #makeId(table) {
    const stored = this.#open(table);
    while (stored.rows.has(String(++stored.lastId)));
    return String(stored.lastId);
  }

  #put(table, id, cells) {
    const { definition, rows, highest } = this.#open(table);
    this.#requireStored(table, Object.keys(cells));
    const numbered = columnsOf(definition).filter(({ autoNumber }) => autoNumber);
    if (rows.has(id)) {
      const lost = Object.keys(rows.get(id).cells).filter((name) => !numbered.some((it) => it.name === name));
      const removals = lost.filter((name) => !(name in cells)).map((name) => [name, undefined]);
      return this.update(rows.get(id), [...removals, ...Object.entries(cells)]);
    }
    const row = { table, id, cells: {}, age: ++this.#lastAge };
    this.#noteWrite(row, undefined);
    rows.set(id, row);
    this.update(row, Object.entries(cells));
    for (const { name, default: text } of columnsOf(definition))
      if (text && !(name in row.cells)) this.update(row, [[name, this.evaluate(row, text) ?? undefined]]);
    for (const { name, autoNumber } of numbered.filter((it) => !(it.name in row.cells))) {
      const groupOf = (other) => autoNumber.within.map((column) => textOf(this.cell(other, column))).join('\n');
      const held = autoNumber.within
        ? this.rowsOf(table).flatMap((other) => (groupOf(other) === groupOf(row) ? [other.cells[name]] : []))
        : [highest[name]];
      this.update(row, [[name, Math.max(0, ...held.filter((cell) => typeof cell === 'number')) + 1]]);
    }
  }

  #noteNumbers({ table, cells }) {
    const { definition, highest } = this.tables.get(table);
    for (const { name, autoNumber } of columnsOf(definition)) {
      if (autoNumber && !autoNumber.within && typeof cells[name] === 'number' && cells[name] > (highest[name] ?? 0))
        highest[name] = cells[name];
    }
  }

  #noteWrite({ table, id }, old) {
    if (!this.#written.has(`${table} ${id}`)) this.#written.set(`${table} ${id}`, { table, id, old });
  }

  #trim() {
    for (const table of [...this.tables.keys()].toSorted()) {
      while (this.rowsOf(table).length > (this.tables.get(table).definition.keep?.rows ?? Infinity)) {
        this.delete(this.rowsOf(table)[0]);
        this.#actions.take();
      }
    }
  }

  #audit({ table, id, old }) {
    const { definition, rows } = this.tables.get(table);
    const now = rows.get(id)?.cells;
    const differing = (own = {}, other = {}) =>
      Object.entries(own).filter(
        ([name, cell]) => (definition.audit.columns?.includes(name) ?? true) && !isDeepStrictEqual(cell, other[name]),
      );
    if (!definition.audit || (!old && !now)) return;
    const [before, after] = [differing(old, now), differing(now, old)];
    if (old && now && before.length + after.length === 0) return;
    this.#put(definition.audit.into, this.#makeId(definition.audit.into), {
      version: this.version + 1,
      at: new Date(this.stamp.at).toISOString(),
      ...(this.stamp.claims && { by: this.stamp.claims.sub }),
      table,
      rowId: id,
      action: old ? (now ? 'update' : 'delete') : 'insert',
      before: Object.fromEntries(before),
      after: Object.fromEntries(after),
    });
  }

  #finish(isChecked) {
    this.#trim();
    for (const written of this.#written.values()) this.#audit(written);
    this.#trim();
    for (const [name, table] of this.tables)
      table.order = [...new Set<string>(table.order)].filter((it) => this.rowsOf(name).some((row) => it in row.cells));
    return isChecked ? [...this.#actions.brokenRules(), ...this.brokenRules()] : [];
  }
}
