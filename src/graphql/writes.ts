import type { Command, Commit } from '../engine/commands/command.js';
import type { CommandBuilder, ViewName } from '../engine/commands/command-builder.js';
import { type ViewQuery, wholeView } from '../engine/read/view-query.js';
import type { Violation } from '../engine/rules/constraint.js';
import type { Steps } from '../engine/steps.js';
import { requireRead } from '../service/rights.js';
import type { Scope } from './scope.js';

type MakeCommand = (builder: CommandBuilder) => Command | Steps<Command>;

/** Each is tried on the tables, and takes as long as a commit. */
const ROWS_PER_VALIDATION = 10_000;

export function commit<Outcome extends Commit>({ operation, rights }: Scope, make: MakeCommand): Promise<Outcome> {
  const { service } = operation.caller;
  return service.commit(make(service.commands), rights) as Promise<Outcome>;
}

export function validate({ operation, rights, budget }: Scope, writes: unknown): Promise<Violation[]> {
  const { service } = operation.caller;
  budget.spendUnpausedRows(ROWS_PER_VALIDATION, 'validate');
  return service.validate(writes, rights);
}

/** Commits a change to a view, and answers with that view. */
export async function changeView(scope: Scope, name: ViewName, make: MakeCommand): Promise<ViewQuery> {
  requireRead(scope.rights, name.table);
  await commit(scope, make);
  return wholeView(name);
}
