import type { ExecutionResult } from 'graphql';
import { NOT_READY } from '../../engine/read/reading.js';
import type { Scope } from '../scope.js';
import { markLarge } from '../serialise.js';
import { Pass } from './pass.js';

/** Makes a query's answer, or an event from `source`. It throws only `NOT_READY`, for `settle`. */
export function runPass(scope: Scope, source: unknown, mayPause: boolean): ExecutionResult | Promise<ExecutionResult> {
  const pass = new Pass(scope, mayPause);
  const succeed = (data: Record<string, unknown>): ExecutionResult => {
    scope.release();
    const result = pass.errors.resultOf(data);
    if (scope.budget.isLarge) markLarge(result);
    return result;
  };
  const fail = (error: unknown): ExecutionResult => {
    scope.release();
    if (scope.reading.isWaiting) throw NOT_READY;
    return pass.errors.failureOf(error);
  };
  try {
    const data = pass.object(scope.operation.root, source, undefined);
    return data instanceof Promise ? data.then(succeed, fail) : succeed(data);
  } catch (error) {
    return fail(error);
  }
}
