import { changeView } from '../engine/commands/change-view.js';
import { type Command, tablesOf } from '../engine/commands/command.js';
import type { Engine } from '../engine/engine.js';
import { limitExceeded, quote } from '../engine/errors.js';
import type { Limits } from './limits.js';

// Limits are checked before a command is logged, never when it is applied: servers with different
// limits must still reach the same state.

/** Returns whether the command would add a table or a view, which later commands must count. */
export function checkCounts(engine: Engine, command: Command, limits: Limits): boolean {
  if (command.type === 'dropTable' || command.type === 'dropView') return false;
  const written =
    command.type === 'transact'
      ? { ...command, writes: command.writes.filter(({ action }) => action === 'put') }
      : command;
  const newTables = tablesOf(written).filter((table) => !engine.tables.has(table));
  if (newTables.length > 0 && engine.tables.size + newTables.length > limits.maxTables) {
    throw limitExceeded(
      'maxTables',
      `Table ${quote(newTables[0]!)} would be one too many for ${limits.maxTables} tables. Drop one first.`,
    );
  }
  if (command.type === 'putRows' || command.type === 'transact') return newTables.length > 0;

  const views = engine.tables.get(command.table)?.views;
  const view = views?.get(command.view);
  if (!view && (views?.size ?? 0) >= limits.maxViews) {
    throw limitExceeded('maxViews', `Table ${quote(command.table)} has ${limits.maxViews} views. Drop one first.`);
  }
  if (
    view &&
    view.filters.length >= limits.maxFilterParts &&
    changeView(view, command).filters.length > view.filters.length
  ) {
    throw limitExceeded(
      'maxFilterParts',
      `View ${quote(command.view)} has ${limits.maxFilterParts} filters. Remove some first.`,
    );
  }
  return !view;
}
