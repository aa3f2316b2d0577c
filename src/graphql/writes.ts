import { type DocumentNode, type GraphQLResolveInfo, Kind, execute, parse, visit } from 'graphql';
import type { Command, Commit } from '../engine/commands/command.js';
import type { CommandBuilder, ViewName } from '../engine/commands/command-builder.js';
import { type ViewQuery, wholeView } from '../engine/read/view-query.js';
import { requireRead } from '../service/rights.js';
import { NEVER_ABORTED } from '../service/settle.js';
import type { Context } from './context.js';
import { Reads } from './reads.js';

type MakeCommand = (builder: CommandBuilder) => Command;

/** An index on fewer rows is built faster than a rehearsal would find it. */
const FEWEST_ROWS_TO_REHEARSE = 8192;

export function commit({ rowcast: { service, rights } }: Context, make: MakeCommand): Promise<Commit> {
  return service.commit(make(service.commands), rights);
}

/** Commits a change to a view, and answers with that view. */
export async function changeView(
  context: Context,
  info: GraphQLResolveInfo,
  name: ViewName,
  make: MakeCommand,
): Promise<ViewQuery> {
  const { service, rights } = context.rowcast;
  requireRead(rights, name.table);
  await commit(context, make);
  const query = wholeView(name);
  if ((service.engine.tables.get(name.table)?.store.count ?? 0) >= FEWEST_ROWS_TO_REHEARSE)
    await rehearse(context, info, query);
  return query;
}

/**
 * A query that meets an unbuilt index waits and runs again, but a mutation must not run twice. So
 * its selection first runs alone, for the sake of the indexes that this builds.
 */
async function rehearse(context: Context, info: GraphQLResolveInfo, query: ViewQuery): Promise<void> {
  const { rowcast } = context;
  const { reads, operation } = rowcast;
  const args = { ...operation, document: selectionAsEvent(info), operationName: undefined, rootValue: query };
  try {
    await rowcast.service.read((reading) => {
      rowcast.reads = new Reads(rowcast, reading, 'rehearsal');
      return execute(args);
    }, NEVER_ABORTED);
  } finally {
    rowcast.reads = reads;
  }
}

const VIEW_EVENT = parse('subscription { view { name } }');

/** The field's selection as an event of the `view` subscription, which takes its view from the root. */
function selectionAsEvent({ fieldNodes, operation, fragments }: GraphQLResolveInfo): DocumentNode {
  const selections = fieldNodes.flatMap((node) => node.selectionSet?.selections ?? []);
  const event = visit(VIEW_EVENT, {
    OperationDefinition: { leave: (node) => ({ ...node, variableDefinitions: operation.variableDefinitions }) },
    Field: {
      leave: (node) => node.selectionSet && { ...node, selectionSet: { kind: Kind.SELECTION_SET, selections } },
    },
  });
  return { ...event, definitions: [...event.definitions, ...Object.values(fragments)] };
}
