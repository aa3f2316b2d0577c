import { type ExecutionArgs, GraphQLError } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import type { Context } from '../context.js';
import { type Outcome, execute } from './execute.js';
import { planOf } from './plan.js';

/** Puts `execute` in the place of Yoga's executor. Later plugins wrap it as they would any other. */
export function useExecution(): Plugin {
  return {
    onExecute: ({ setExecuteFn }) => setExecuteFn(executeArgs),
    onSubscribe: ({ setSubscribeFn }) => setSubscribeFn(executeArgs),
  };
}

function executeArgs(args: ExecutionArgs): Outcome | Promise<Outcome> {
  const plan = planOf(args.schema, args.document, args.operationName ?? undefined);
  if (plan) return execute(plan, args.variableValues, args.contextValue as Context);
  return { errors: [new GraphQLError('Could not tell which operation to run. Name it in operationName.')] };
}
