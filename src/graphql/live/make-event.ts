import { createHash } from 'node:crypto';
import type { ExecutionResult } from 'graphql';
import type { Reading } from '../../engine/read/reading.js';
import { Budget } from '../execution/budget.js';
import type { Operation } from '../execution/operation.js';
import { runPass } from '../execution/run-pass.js';
import { Scope } from '../scope.js';
import { isLarge, resultJson, resultJsonChunks } from '../serialise.js';

export interface MadeEvent {
  readonly result: ExecutionResult;
  /** Undefined for a large event, which is serialised for each subscriber at that one's pace. */
  readonly json: string | undefined;
  /** What it takes to keep the event. */
  readonly bytes: number;
  /** Why the event has no data, if a budget is the cause. */
  readonly refusal: Error | undefined;
}

/** Runs a subscription's selection on `source`, with no pause, and hands the event to `use`. */
export function makeEvent<Result>(
  operation: Operation,
  reading: Reading,
  source: unknown,
  use: (event: MadeEvent) => Result,
): Result | Promise<Result> {
  const { answers, limits } = operation.caller.service;
  const memory = answers.lease();
  const budget = new Budget(limits, memory, 'maxEventRows');
  const finish = (result: ExecutionResult): Result => {
    memory.release();
    const json = isLarge(result) ? undefined : resultJson(result);
    const { refusal } = budget;
    if (budget.isTooSlow) throw refusal!;
    // With no plugin to look at its data, an event that waits in a feed need keep only its JSON.
    if (json !== undefined && !result.errors && operation.caller.feeds.sharesWork)
      return use({ result: { data: {} }, json, bytes: json.length, refusal });
    return use({ result, json, bytes: (result.data ? budget.bytes : 0) + (json?.length ?? 0), refusal });
  };
  let result: ReturnType<typeof runPass> | undefined;
  try {
    result = runPass(new Scope(operation, reading, budget), source, false);
    return result instanceof Promise ? result.finally(() => memory.release()).then(finish) : finish(result);
  } finally {
    if (!(result instanceof Promise)) memory.release();
  }
}

/** Equal for equal events. */
export function fingerprintOf({ result, json }: MadeEvent): string {
  if (json !== undefined) return json;
  const hash = createHash('sha256');
  for (const chunk of resultJsonChunks(result)) hash.update(chunk);
  return hash.digest('base64');
}
