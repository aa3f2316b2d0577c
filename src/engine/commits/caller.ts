import type { Stamp } from '../commands/command.js';
import { evaluatorOf } from '../computed/evaluate.js';
import type { Meter } from '../computed/meter.js';
import type { RowFinder } from '../computed/row-finder.js';
import type { DefinedTable } from '../defined-table.js';
import { type End, NO_LINKS } from '../definitions/links.js';
import { RowcastError, quote } from '../errors.js';
import type { Evaluator } from '../expression/compile.js';
import { type Sight, type TableSight, WHOLE_TABLE, bindExpression } from '../formulas/bind.js';
import { type Formula, sizeOfFormula, withCaller } from '../formulas/formula.js';
import { type Viewer, mayNotRead, sightOf } from '../formulas/viewer.js';
import type { Draft } from './draft.js';

export function viewerOf({ role, claims, unreadable }: Stamp): Viewer | undefined {
  if (role === undefined && !unreadable) return undefined;
  return { role, claims, canRead: (table) => !unreadable?.includes(table) };
}

/** Compiled, a character takes up to 100 bytes. The 64 longest expressions of one `updateRows` must fit together. */
const MOST_COMPILED_CHARACTERS = 1_300_000;

/** Whoever makes a commit: evaluates expressions for them, and says what they may see and write. */
export class Caller {
  readonly stamp: Stamp;
  readonly #meter: Meter;
  readonly #sight: Sight | undefined;
  /** By table. Kept only for a caller who may not see everything. */
  #written: Map<string, Set<string>> | undefined;
  #compiled: Map<Formula | string, Evaluator> | undefined;
  #compiledCharacters = 0;

  constructor(stamp: Stamp, draft: Draft, meter: Meter) {
    const viewer = viewerOf(stamp);
    this.stamp = stamp;
    this.#meter = meter;
    this.#sight = viewer && sightOf(viewer, (table) => draft.get(table)?.plan);
  }

  get hasRole(): boolean {
    return this.stamp.role !== undefined;
  }

  /** Undefined if the caller may not read the table. */
  sightOf(table: string): TableSight | undefined {
    return this.#sight ? this.#sight(table) : WHOLE_TABLE;
  }

  hiddenIn(table: string): ReadonlySet<string> {
    return (this.sightOf(table) ?? WHOLE_TABLE).hidden;
  }

  /** For a role, a table with no rule does not exist. */
  requireTable(table: string): void {
    if (this.hasRole && !this.sightOf(table)) throw mayNotRead(table);
  }

  noteWrite({ name, store }: DefinedTable, slot: number): void {
    if (!this.#sight) return;
    const written = (this.#written ??= new Map<string, Set<string>>());
    written.set(name, (written.get(name) ?? new Set<string>()).add(store.rowIdAt(slot)));
  }

  /** A caller knows of the rows that they have written, even of those that they may not read. */
  wrote(table: string, rowId: string): boolean {
    return this.#written?.get(table)?.has(rowId) ?? false;
  }

  // The tests below read computed cells, which must be up to date.

  maySee(table: DefinedTable, slot: number): boolean {
    const sight = this.sightOf(table.name);
    return sight !== undefined && (!sight.rows || this.evaluator(table, sight.rows)(slot) === true);
  }

  mayWrite(table: DefinedTable, slot: number): boolean {
    const { role } = this.stamp;
    return role === undefined || this.evaluator(table, table.plan!.access.get(role)!.write)(slot) === true;
  }

  requireWrite(table: DefinedTable, slot: number, when: 'as it is' | 'as it would be'): void {
    if (!this.mayWrite(table, slot)) throw mayNotWrite(table, slot, when);
  }

  /** Otherwise a role that may only hand rows in could overwrite those of others. */
  requireReplace(table: DefinedTable, slot: number): void {
    const isKnown = this.maySee(table, slot) || this.wrote(table.name, table.store.rowIdAt(slot));
    if (!isKnown || !this.mayWrite(table, slot)) throw mayNotWrite(table, slot, 'as it is');
  }

  /** For a formula of the table's definition. */
  evaluator(table: DefinedTable, formula: Formula): Evaluator {
    return this.#remembered(formula, () => this.#compile(table, formula));
  }

  /** For an expression of the caller's own, which reads only what they may see. */
  expression(table: DefinedTable, text: string, name: string, use: 'compute' | 'filter'): Evaluator {
    return this.#remembered(JSON.stringify([table.name, use, text]), () => {
      const links = table.family?.plan.links ?? NO_LINKS;
      const callerValues = use === 'compute' ? (['claim', 'now'] as const) : [];
      this.#meter.spend(text.length);
      this.#compiledCharacters += text.length;
      return this.#compile(
        table,
        bindExpression(text, name, { links, table: table.name, callerValues, sight: this.#sight }),
      );
    });
  }

  #remembered(key: Formula | string, make: () => Evaluator): Evaluator {
    const compiled = (this.#compiled ??= new Map());
    // A transaction may have a different expression in each write.
    if (compiled.has(key)) return compiled.get(key)!;
    if (compiled.size > 4096 || this.#compiledCharacters > MOST_COMPILED_CHARACTERS) {
      compiled.clear();
      this.#compiledCharacters = 0;
    }
    compiled.set(key, make());
    return compiled.get(key)!;
  }

  #compile({ store, family }: DefinedTable, formula: Formula): Evaluator {
    const meter = this.#meter;
    const around = { finderOf: (end: End): RowFinder => family!.finderOf(end), meter };
    const evaluate = evaluatorOf(withCaller(formula, this.stamp.claims, this.stamp.at), store, around);
    const size = sizeOfFormula(formula);
    return (slot) => meter.evaluate(evaluate, slot, size);
  }
}

function mayNotWrite({ name, store }: DefinedTable, slot: number, when: string): RowcastError {
  const row = `row ${quote(store.rowIdAt(slot))} of table ${quote(name)}`;
  return new RowcastError('FORBIDDEN', `Your role may not write ${row} ${when}.`);
}
