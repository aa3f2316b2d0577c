import { setImmediate as nextTurn } from 'node:timers/promises';
import { type ExecutionResult, GraphQLError, OperationTypeNode, getArgumentValues, locatedError } from 'graphql';
import { type RowcastError, badInput } from '../../engine/errors.js';
import { NOT_READY, Reading } from '../../engine/read/reading.js';
import { TURN_MS } from '../../scheduling/turns.js';
import { viewerOf } from '../../service/rights.js';
import { NEVER_ABORTED } from '../../service/settle.js';
import type { Context } from '../context.js';
import { asRequestError } from '../documents/refusals.js';
import { bytesOf } from '../json/bytes-of.js';
import { Scope } from '../scope.js';
import { markLarge } from '../serialise.js';
import { Budget } from './budget.js';
import { FieldErrors } from './field-errors.js';
import { Operation } from './operation.js';
import { Pass } from './pass.js';
import type { Plan, Variables } from './plan.js';
import { infoOf, pathTo, resolveField } from './resolve-field.js';
import { runPass } from './run-pass.js';
import type { Field } from './selection.js';
import { coerceVariables } from './variables.js';

/** One result, or a subscription's events. */
export type Outcome = ExecutionResult | AsyncIterable<ExecutionResult>;

/** Runs any operation, from any transport. Its errors are not yet masked. */
export async function execute(plan: Plan, given: Variables | null | undefined, context: Context): Promise<Outcome> {
  const caller = context.rowcast;
  const coercing = coerceVariables(plan, given ?? {}, caller.service.limits);
  const coerced = coercing instanceof Promise ? await coercing : coercing;
  if ('errors' in coerced) return coerced;
  const operation = new Operation(plan, coerced.variables, caller, context);
  const budget = new Budget(caller.service.limits, caller.answerMemory, 'maxAnswerRows');
  try {
    // One variable, written a thousand times in a list of writes, is a thousand times the work.
    for (const [name, count] of plan.uses.repeats) budget.spendWork(count * bytesOf(coerced.variables[name]));
  } catch (error) {
    return { errors: [asRequestError(error as RowcastError)] };
  }
  caller.onStart?.(plan.definition.operation);
  if (plan.definition.operation === OperationTypeNode.SUBSCRIPTION) return subscribe(operation, budget);
  const isQuery = plan.definition.operation === OperationTypeNode.QUERY;
  const result = await (isQuery ? query(operation, budget) : mutate(operation, budget));
  if (!result.data) caller.answerMemory.resize(0);
  return result;
}

/** A pass that meets an unbuilt index is thrown away, and made again once the index is built. */
function query(operation: Operation, budget: Budget): Promise<ExecutionResult> {
  const { service, signal, rights } = operation.caller;
  return service
    .read((reading) => runPass(new Scope(operation, reading, budget.copy()), undefined, true), signal, rights)
    .catch((error: unknown) => new FieldErrors().failureOf(error));
}

/**
 * Each field's resolver runs once. Only the reading of its answer is repeated for an index. A mutation
 * that has arrived is made, whether or not its sender waits for the answer.
 */
async function mutate(operation: Operation, firstBudget: Budget): Promise<ExecutionResult> {
  const errors = new FieldErrors();
  const entries: [string, unknown][] = [];
  let budget = firstBudget;
  let turnEndsAt = performance.now() + TURN_MS;
  try {
    for (const field of operation.root.collected.fields) {
      // A commit in memory awaits nothing real, so many in a row would keep the event loop.
      if (entries.length > 0 && performance.now() > turnEndsAt) {
        await nextTurn();
        turnEndsAt = performance.now() + TURN_MS;
      }
      const value = await resolveOnce(operation, budget, (scope) => resolveField(scope, field, undefined, undefined));
      const read = await operation.caller.service.read(
        async (reading) => {
          const scope = new Scope(operation, reading, budget.copy());
          const pass = new Pass(scope, true);
          try {
            return { scope, pass, answer: await pass.place(field, field.output, value, undefined, field.key) };
          } catch (error) {
            // A plugin may have put an error of its own in the place of this signal.
            if (reading.isWaiting) throw NOT_READY;
            errors.addAll(pass.errors);
            throw error;
          } finally {
            scope.release();
          }
        },
        NEVER_ABORTED,
        operation.caller.rights,
      );
      entries.push([field.key, read.answer]);
      errors.addAll(read.pass.errors);
      budget = read.scope.budget;
    }
  } catch (error) {
    return errors.failureOf(error);
  }
  const result = errors.resultOf(Object.fromEntries(entries));
  if (budget.isLarge) markLarge(result);
  return result;
}

/** A feed yields finished results, which all its subscribers share, so they need no execution here. */
async function subscribe(operation: Operation, budget: Budget): Promise<Outcome> {
  let field: Field;
  try {
    field = onlyFieldOf(operation);
  } catch (error) {
    return { errors: [locatedError(error, undefined)] };
  }
  const events = await resolveOnce(operation, budget, (scope) => {
    const args = getArgumentValues(field.definition, field.nodes[0]!, operation.variables);
    const info = infoOf(scope, field, pathTo(field, undefined, field.key));
    return field.definition.subscribe!(undefined, args, operation.context, info);
  });
  if (events instanceof Error) return { errors: [locatedError(events, field.nodes, [field.key])] };
  return events as AsyncIterable<ExecutionResult>;
}

function onlyFieldOf({ root }: Operation): Field {
  const [field, ...others] = root.collected.fields;
  if (!field) throw badInput('The subscription skips its only field. Remove @skip or @include from it.');
  if (others.length === 0 && field.definition.subscribe) return field;
  throw new GraphQLError('A subscription must select exactly one top level field, and no introspection.', {
    nodes: [field, ...others].flatMap(({ nodes }) => nodes),
    extensions: { code: 'GRAPHQL_VALIDATION_FAILED' },
  });
}

/** Runs a resolver that has effects. Its error is returned, which is how a pass takes one. */
async function resolveOnce(operation: Operation, budget: Budget, resolve: (scope: Scope) => unknown): Promise<unknown> {
  const { engine, limits } = operation.caller.service;
  const scope = new Scope(operation, new Reading(engine, false, limits, viewerOf(operation.caller.rights)), budget);
  try {
    return await resolve(scope);
  } catch (error) {
    return error instanceof Error ? error : locatedError(error, undefined);
  } finally {
    scope.release();
    scope.reading.release();
  }
}
