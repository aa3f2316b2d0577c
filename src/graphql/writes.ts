import type { Command, Commit } from '../engine/commands/command.js';
import type { CommandBuilder, ViewName } from '../engine/commands/command-builder.js';
import { type ViewQuery, wholeView } from '../engine/read/view-query.js';
import type { Steps } from '../engine/steps.js';
import { requireRead } from '../service/rights.js';
import type { Scope } from './scope.js';

type MakeCommand = (builder: CommandBuilder) => Command | Steps<Command>;

export function commit({ operation, rights }: Scope, make: MakeCommand): Promise<Commit> {
  const { service } = operation.caller;
  return service.commit(make(service.commands), rights);
}

/** Commits a change to a view, and answers with that view. */
export async function changeView(scope: Scope, name: ViewName, make: MakeCommand): Promise<ViewQuery> {
  requireRead(scope.rights, name.table);
  await commit(scope, make);
  return wholeView(name);
}
