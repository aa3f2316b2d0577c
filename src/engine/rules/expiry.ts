import type { TableDefinition } from '../definitions/definition.js';
import { type Formula, call, cell } from '../formulas/formula.js';

export interface Expiry {
  /** Gives a row's time in milliseconds, or null for a row that never expires. */
  readonly time: Formula;
  /** Rows with an earlier time have expired. */
  readonly before: number;
}

/** Undefined unless the table keeps its rows for a time. */
export function expiryOf(definition: TableDefinition | undefined, now: number): Expiry | undefined {
  const { column, seconds } = definition?.keep ?? {};
  if (column === undefined || seconds === undefined) return undefined;
  return { time: call('epoch_ms', cell(column)), before: now - seconds * 1000 };
}
