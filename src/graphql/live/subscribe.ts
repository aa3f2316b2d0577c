import { type ExecutionResult, type GraphQLResolveInfo, execute, print } from 'graphql';
import { checkCount } from '../../engine/arguments.js';
import type { ViewName } from '../../engine/commands/command-builder.js';
import { type Window, checkWindow, sizeOf } from '../../engine/read/view-query.js';
import { ViewReader } from '../../engine/read/view-reader.js';
import { diffWindows } from '../../engine/window/diff-windows.js';
import { type WindowState, readWindow } from '../../engine/window/window-state.js';
import type { Rights } from '../../service/rights.js';
import type { Context } from '../context.js';
import { Reads } from '../reads.js';
import { RowBudget } from '../row-budget.js';
import { markShared, resultJson } from '../serialise.js';
import type { FeedSource } from './feed.js';

interface SubscriptionArgs extends ViewName {
  readonly where?: unknown;
  readonly orderBy?: unknown;
  readonly throttleMs: number;
}

interface Answer {
  readonly result: ExecutionResult;
  readonly json: string;
}

/** The `view` subscription: runs the whole selection again, and sends it if it has changed. */
export function subscribeToView(context: Context, args: SubscriptionArgs): AsyncIterable<ExecutionResult> {
  const { rowcast } = context;
  const query = rowcast.reads.query(args);
  return subscribe<Answer>(context, args, {
    async read(reading, previous) {
      rowcast.reads = new Reads(rowcast, reading, 'event');
      const result = await execute({ ...rowcast.operation, rootValue: query });
      const json = resultJson(result);
      return json === previous?.json ? previous : { result, json };
    },
    eventBetween(before, { result, json }, committedAt) {
      if (json === before?.json) return undefined;
      return share(context, { ...result, data: result.data && { ...result.data } }, committedAt, json);
    },
  });
}

/** The `viewChanged` subscription: runs the selection on the difference between two windows. */
export function subscribeToWindow(
  context: Context,
  args: SubscriptionArgs & Window,
  info: GraphQLResolveInfo,
): AsyncIterable<ExecutionResult> {
  const { rowcast } = context;
  const query = rowcast.reads.query(args);
  const window = checkWindow(args);
  let readAtVersion = 0;
  return subscribe<WindowState>(context, args, {
    read(reading, previous) {
      const view = new ViewReader(reading, query);
      new RowBudget(rowcast.service.limits, 'maxEventRows').spend(sizeOf(window, view.count), info);
      readAtVersion = reading.engine.version;
      return readWindow(view, window, previous);
    },
    eventBetween(before, after, committedAt) {
      const change = diffWindows(before, after);
      if (!change) return undefined;
      const result = execute({ ...rowcast.operation, rootValue: { ...change, version: readAtVersion } });
      return result instanceof Promise
        ? result.then((ready) => share(context, ready, committedAt))
        : share(context, result, committedAt);
    },
  });
}

function subscribe<State extends object>(
  { rowcast }: Context,
  { table, throttleMs }: SubscriptionArgs,
  source: Omit<FeedSource<State>, 'table' | 'throttleMs'>,
): AsyncIterable<ExecutionResult> {
  const { document, operationName, variableValues } = rowcast.operation;
  const text = document.loc?.source.body ?? print(document);
  const key = JSON.stringify([idOf(rowcast.rights), text, operationName ?? null, variableValues ?? {}]);
  return rowcast.feeds.subscribe(
    key,
    { ...source, table, throttleMs: checkCount(throttleMs, 'throttleMs') },
    rowcast.signal,
  );
}

function share(
  { rowcast }: Context,
  result: ExecutionResult,
  committedAt: number | undefined,
  json?: string,
): ExecutionResult {
  markShared(result, rowcast.feeds.sharesWork ? (json ?? resultJson(result)) : undefined, committedAt);
  return result;
}

const rightsIds = new WeakMap<Rights, number>();
let lastRightsId = 0;

function idOf(rights: Rights): number {
  if (!rightsIds.has(rights)) rightsIds.set(rights, ++lastRightsId);
  return rightsIds.get(rights)!;
}
