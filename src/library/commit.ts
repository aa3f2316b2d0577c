import type { Command, Commit } from '../engine/commands/command.js';
import type { Connection } from './connection.js';

/** Applies a command now. The clock is read only where something may use it. */
export function commit({ engine }: Connection, command: Command): Commit {
  const needsNoClock = command.type === 'putRows' && !engine.tables.get(command.table)?.family;
  if (!needsNoClock) command.stamp = { at: Date.now() };
  return engine.apply(command);
}
