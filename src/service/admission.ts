import { changeView } from '../engine/commands/change-view.js';
import { type Command, type ViewCommand, isViewCommand, tablesMadeBy } from '../engine/commands/command.js';
import type { Engine } from '../engine/engine.js';
import { limitExceeded, quote } from '../engine/errors.js';
import type { Limits } from './limits.js';

/**
 * Keeps tables, views and filters within their limits. Limits are checked before a command is
 * logged, never when it is applied: servers with different limits must still reach the same state.
 */
export class Admission {
  readonly #engine: Engine;
  readonly #limits: Limits;
  /** The names of commands that are admitted but not yet applied. They count, so that no write waits for another. */
  readonly #pending = new Set<{ readonly tables: readonly string[]; readonly view: string | undefined }>();

  constructor(engine: Engine, limits: Limits) {
    this.#engine = engine;
    this.#limits = limits;
  }

  /** Counts the command's tables and view as made until the returned function is called. */
  admit(command: Command): () => void {
    const tables = tablesMadeBy(command);
    const changesView = isViewCommand(command) && command.type !== 'dropView';
    this.#checkTables(tables);
    if (changesView) this.#checkView(command);
    const names = { tables, view: changesView ? command.view : undefined };
    this.#pending.add(names);
    return () => this.#pending.delete(names);
  }

  #checkTables(tables: readonly string[]): void {
    const existing = this.#engine.tables;
    const firstNew = tables.find((table) => !existing.has(table));
    if (firstNew === undefined) return;
    const { maxTables } = this.#limits;
    if (existing.size + tables.length <= maxTables && this.#pending.size === 0) return;
    const coming = new Set([...tables, ...[...this.#pending].flatMap((names) => names.tables)]);
    if (existing.size + [...coming].filter((table) => !existing.has(table)).length <= maxTables) return;
    throw limitExceeded(
      'maxTables',
      `Table ${quote(firstNew)} would be one too many for ${maxTables} tables. Drop one first.`,
    );
  }

  #checkView(command: Exclude<ViewCommand, { type: 'dropView' }>): void {
    const { maxViews, maxFilterParts } = this.#limits;
    const views = this.#engine.tables.get(command.table)?.views;
    const view = views?.get(command.view);
    if (!view) {
      const coming = new Set([command.view]);
      for (const { tables, view: name } of this.#pending) {
        if (name !== undefined && tables[0] === command.table && !views?.has(name)) coming.add(name);
      }
      if ((views?.size ?? 0) + coming.size <= maxViews) return;
      throw limitExceeded('maxViews', `Table ${quote(command.table)} has ${maxViews} views. Drop one first.`);
    }
    if (view.filters.length >= maxFilterParts && changeView(view, command).filters.length > view.filters.length) {
      throw limitExceeded(
        'maxFilterParts',
        `View ${quote(command.view)} has ${maxFilterParts} filters. Remove some first.`,
      );
    }
  }
}
