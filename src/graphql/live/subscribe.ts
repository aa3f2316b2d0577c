import { createHash } from 'node:crypto';
import { type ExecutionResult, print } from 'graphql';
import { checkCount } from '../../engine/arguments.js';
import type { ViewName } from '../../engine/commands/command-builder.js';
import { badInput } from '../../engine/errors.js';
import { readNow } from '../../engine/read/reading.js';
import { type Window, checkWindow, sizeOf } from '../../engine/read/view-query.js';
import { ViewReader } from '../../engine/read/view-reader.js';
import { diffWindows } from '../../engine/window/diff-windows.js';
import { type WindowState, readWindow } from '../../engine/window/window-state.js';
import type { Lease } from '../../service/memory-pool.js';
import { viewerOf } from '../../service/rights.js';
import { Budget } from '../execution/budget.js';
import type { Operation } from '../execution/operation.js';
import type { Plan } from '../execution/plan.js';
import type { Field } from '../execution/selection.js';
import { copiedBytesOf } from '../json/bytes-of.js';
import type { Scope } from '../scope.js';
import { isLarge, markLarge, markShared } from '../serialise.js';
import { audienceOf } from './audience.js';
import type { FeedPlace } from './feed-hub.js';
import type { FeedSource } from './feed-source.js';
import { BYTES_PER_FEED, feedMemory } from './feed-memory.js';
import { type MadeEvent, fingerprintOf, makeEvent } from './make-event.js';

interface SubscriptionArgs extends ViewName {
  readonly throttleMs: number;
}

interface Answer {
  readonly event: MadeEvent;
  readonly fingerprint: string;
}

/** The `view` subscription: runs the whole selection again, and sends it if it has changed. */
export function subscribeToView(scope: Scope, args: SubscriptionArgs): AsyncIterable<ExecutionResult> {
  const { operation } = scope;
  const query = scope.query(args);
  return subscribe<Answer>(operation, args, (memory) => ({
    read: (reading, previous) =>
      makeEvent(operation, reading, query, (event) => {
        // A refusal may rest on other clients, so the query tries again at the next commit.
        if (event.refusal) reading.showsVersion = true;
        const fingerprint = fingerprintOf(event);
        if (fingerprint === previous?.fingerprint) return previous;
        memory.resize(BYTES_PER_FEED + event.bytes, previous ? undefined : 0);
        return { event, fingerprint };
      }),
    eventBetween(before, { event, fingerprint }, committedAt) {
      if (fingerprint === before?.fingerprint) return undefined;
      const result = { ...event.result, data: event.result.data && { ...event.result.data } };
      if (isLarge(event.result)) markLarge(result);
      return share(operation, { ...event, result }, committedAt);
    },
  }));
}

/** The `viewChanged` subscription: runs the selection on the difference between two windows. */
export function subscribeToWindow(scope: Scope, args: SubscriptionArgs & Window): AsyncIterable<ExecutionResult> {
  const { operation, limits } = scope;
  const { engine, viewer } = scope.reading;
  const query = scope.query(args);
  const window = checkWindow(args);
  const field = operation.root.collected.fields[0]!;
  const { weight } = field;
  refuseRelatives(field);
  let readAtVersion = 0;
  let keptBytes = BYTES_PER_FEED;
  return subscribe<WindowState>(operation, args, (memory) => ({
    read(reading, previous) {
      const view = new ViewReader(reading, query);
      new Budget(limits, memory, 'maxEventRows').spendRows(weight * sizeOf(window, view.count), 'viewChanged');
      readAtVersion = engine.version;
      // Copies of rows can be far larger than the table, so each is charged as it is made.
      let heldBytes = keptBytes;
      const state = readWindow(view, window, previous, (row) => memory.resize((heldBytes += copiedBytesOf(row))));
      if (state.rows === previous?.rows) return state;
      keptBytes = state.rows.reduce((bytes, row) => bytes + copiedBytesOf(row), BYTES_PER_FEED);
      memory.resize(keptBytes, previous ? undefined : 0);
      return state;
    },
    eventBetween(before, after, committedAt) {
      const change = diffWindows(before, after);
      if (!change) return undefined;
      change.version = readAtVersion;
      return readNow(
        engine,
        (reading) =>
          makeEvent(operation, reading, change, (event) => {
            // A client that missed one difference could apply no later one, so this ends the subscription.
            if (event.refusal) throw event.refusal;
            memory.resize(keptBytes + event.bytes);
            return share(operation, event, committedAt);
          }),
        viewer,
      );
    },
  }));
}

/** A change to a relative changes no row of the window, so no event would tell of it. */
function refuseRelatives({ parentType, definition, output }: Field): void {
  if (parentType.name === 'Row' && (definition.name === 'parent' || definition.name === 'children')) {
    throw badInput(
      `viewChanged cannot follow Row.${definition.name}. Give it a lookup or a roll-up in computed, or use the view subscription.`,
    );
  }
  const item = output.kind === 'list' ? output.of : output;
  if (item.kind === 'object') for (const field of item.of.collected.fields) refuseRelatives(field);
}

function subscribe<State extends object>(
  { plan, variables, caller }: Operation,
  { table, throttleMs }: SubscriptionArgs,
  sourceOf: (memory: Lease) => Pick<FeedSource<State>, 'read' | 'eventBetween'>,
): AsyncIterable<ExecutionResult> {
  checkCount(throttleMs, 'throttleMs');
  const { rights, feeds } = caller;
  const memoryAt = feedMemory(caller);
  const place = (): FeedPlace<State> => {
    const audience = audienceOf(rights, table, feeds.engine);
    const key = `${audience.key} ${digestOf(plan)} ${JSON.stringify(variables)}`;
    const memory = memoryAt(key);
    const { isOutdated } = audience;
    return { key, source: { ...sourceOf(memory), viewer: viewerOf(rights), throttleMs, memory, isOutdated } };
  };
  return feeds.subscribe(place, caller.signal);
}

function share({ caller }: Operation, { result, json }: MadeEvent, committedAt: number | undefined): ExecutionResult {
  markShared(result, caller.feeds.sharesWork ? json : undefined, committedAt);
  return result;
}

const digests = new WeakMap<Plan, string>();

/** Stands for the operation's text, which each of many keys would otherwise hold a copy of. */
function digestOf(plan: Plan): string {
  if (!digests.has(plan)) {
    const { definition, fragments } = plan;
    const text = definition.loc?.source.body ?? [definition, ...Object.values(fragments)].map(print).join();
    digests.set(
      plan,
      createHash('sha256')
        .update(`${definition.name?.value ?? ''} ${text}`)
        .digest('base64'),
    );
  }
  return digests.get(plan)!;
}
