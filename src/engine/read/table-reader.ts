import { onlySlot } from '../computed/row-finder.js';
import type { DefinedTable, PlacedColumn } from '../defined-table.js';
import type { TableDefinition } from '../definitions/definition.js';
import { type End, type Link, suggest } from '../definitions/links.js';
import { badInput, quote } from '../errors.js';
import type { Filter } from '../filter/filter.js';
import { type Sight, canFollow, visibleNames } from '../formulas/bind.js';
import { sightOf } from '../formulas/viewer.js';
import { type EqualityKey, keyOfCells } from '../indexes/equality-key.js';
import { KeySignals } from '../indexes/key-signals.js';
import { fromCell, toCell } from '../values/cell.js';
import type { Json, Row } from '../values/json.js';
import { lowerCase } from '../values/letter-case.js';
import { compareText } from '../values/text.js';
import type { Reading } from './reading.js';
import { planFact } from './table-facts.js';
import { type ViewQuery, wholeTable } from './view-query.js';
import { ViewReader } from './view-reader.js';

/** Answers questions about one table, its single rows and their relatives, as the reading's viewer sees them. */
export class TableReader {
  readonly #reading: Reading;
  readonly #name: string;
  readonly #rows: ViewReader;
  readonly #table: DefinedTable | undefined;

  constructor(reading: Reading, name: string) {
    this.#reading = reading;
    this.#name = name;
    this.#rows = new ViewReader(reading, wholeTable(name));
    this.#table = reading.engine.tables.get(name);
    reading.assume(name, 'plan', planFact(reading.engine, name));
  }

  get count(): number {
    return this.#rows.count;
  }

  get viewNames(): string[] {
    return this.#table?.viewNames ?? [];
  }

  get definition(): TableDefinition {
    return this.#rows.lens?.visibleParts?.definition() ?? this.#table?.definition ?? { table: this.#name };
  }

  /** In the table's own order. That order tells of hidden rows, so where there are any, undefined columns go by name. */
  get columns(): PlacedColumn[] {
    const { lens } = this.#rows;
    let columns = (this.#table?.orderedColumns ?? []).filter(({ name }) => !lens?.hidden.has(name));
    if (lens?.hidesRows) {
      const census = lens.census(undefined);
      const defined = new Set(this.#table!.definition.columns?.map(({ name }) => name));
      const held = new Set(census.names);
      const others = columns.filter(({ name }) => !defined.has(name) && held.has(name));
      columns = [
        ...columns.filter(({ name }) => defined.has(name)),
        ...others.toSorted((a, b) => compareText(a.name, b.name)),
      ];
      columns = columns.map((column) => ({ ...column, type: census.typeOf(column.name) }));
    }
    return columns.map((column, position) => ({ ...column, position }));
  }

  row(rowId: string): Row | null {
    return this.#rowAt(this.#table?.store.slotOf(rowId) ?? -1);
  }

  rowByKey(name: string, values: readonly Json[]): Row | null {
    const { keys = [] } = this.definition;
    const key = keys.find((candidate) => candidate.name === name);
    if (!key) {
      const hint = suggest(
        name,
        keys.map((other) => other.name),
        'Define it first.',
      );
      throw badInput(`Table ${quote(this.#name)} has no key ${quote(name)}. ${hint}`);
    }
    const { columns, ignoreCase = false } = key;
    if (values.length !== columns.length)
      throw badInput(
        `values must have one item for each column of the key ${quote(name)}, which has ${columns.length}.`,
      );
    const wanted = keyOfCells(values.map(toCell), ignoreCase ? lowerCase : undefined);
    return this.#rowWith({ table: this.#name, columns, ignoreCase }, wanted);
  }

  parent(rowId: string, linkName: string): { table: string; row: Row | null } {
    const link = this.#link(linkName, 'toParents');
    const { table } = link.parent;
    const slot = this.#table!.store.slotOf(rowId);
    if (!canFollow(link, this.#sight) || slot < 0) return { table, row: null };
    const key = this.#table!.family!.finderOf(link.child).keyAt(slot);
    return { table, row: new TableReader(this.#reading, table).#rowWith(link.parent, key) };
  }

  /** The view of the row's children. No named view narrows or orders it. */
  children(rowId: string, linkName: string): ViewQuery {
    const link = this.#link(linkName, 'toChildren');
    const { store } = this.#table!;
    const slot = canFollow(link, this.#sight) ? store.slotOf(rowId) : -1;
    const cells =
      slot < 0
        ? [null]
        : (link.parent.columns?.map((column) => store.columns.get(column)?.cell(slot) ?? null) ?? [rowId]);
    const where = cells.map((cell, at): Filter =>
      cell === null
        ? { or: [] }
        : { column: link.child.columns[at]!, eq: fromCell(cell), ...(link.child.ignoreCase && { ignoreCase: true }) },
    );
    return { ...wholeTable(link.child.table), where };
  }

  get #sight(): Sight {
    const { engine, viewer } = this.#reading;
    return sightOf(viewer, (table) => engine.tables.get(table)?.plan);
  }

  #link(name: string, side: 'toParents' | 'toChildren'): Link {
    const links = this.#table?.family?.plan.links[side](this.#name) ?? new Map<string, Link>();
    const link = links.get(name);
    if (link) return link;
    const hint = suggest(name, visibleNames(links, this.#sight), 'Define a link first.');
    throw badInput(
      `Table ${quote(this.#name)} has no ${side === 'toParents' ? 'link' : 'children called'} ${quote(name)}. ${hint}`,
    );
  }

  #rowWith(end: End, key: EqualityKey | undefined): Row | null {
    if (key === undefined) return null;
    const table = this.#table!;
    const finder = table.family!.finderOf(end);
    if (this.#reading.isLive) {
      const create = (): KeySignals => new KeySignals(table.store, end.columns ?? [], (slot) => finder.keyAt(slot));
      this.#reading.dependOnKey(this.#reading.use(table, `signals ${JSON.stringify(end)}`, create).changed, key);
    }
    return this.#rowAt(onlySlot(finder, key));
  }

  #rowAt(slot: number): Row | null {
    return slot >= 0 && this.#rows.shows(slot) ? this.#rows.rowAt(slot) : null;
  }
}
