import { RowcastError } from '../errors.js';
import type { Command } from './command.js';

const ROLE_COMMANDS: ReadonlySet<Command['type']> = new Set(['putRows', 'transact', 'updateRows', 'deleteRows']);

/** Access rules speak only of rows, so a caller with a role may do nothing else. */
export function requireRoleMay({ type, stamp }: Command): void {
  if (stamp?.role === undefined || ROLE_COMMANDS.has(type)) return;
  throw new RowcastError(
    'FORBIDDEN',
    'Your role may write rows, but not define or drop a table, or change a named view.',
  );
}
