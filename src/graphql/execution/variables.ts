import {
  GraphQLError,
  type GraphQLInputType,
  type VariableDefinitionNode,
  isNonNullType,
  typeFromAST,
  valueFromAST,
} from 'graphql';
import { runInTurns } from '../../scheduling/turns.js';
import type { Limits } from '../../service/limits.js';
import { MOST_ERRORS } from '../short-errors.js';
import { coercerOf } from './coerce-input.js';
import { type Coerce, InputWalk } from './input-walk.js';
import type { Plan, Variables } from './plan.js';

type Outcome = { readonly variables: Variables } | { readonly errors: readonly GraphQLError[] };

interface Declared {
  readonly name: string;
  readonly node: VariableDefinitionNode;
  readonly type: GraphQLInputType;
  readonly coerce: Coerce;
}

const declaredByPlan = new WeakMap<Plan, readonly Declared[]>();

/** Checks a request's variables, with pauses if they are large. Each has one short error at most. */
export function coerceVariables(plan: Plan, given: Variables, limits: Limits): Outcome | Promise<Outcome> {
  const walk = new InputWalk(limits);
  const entries: [string, unknown][] = [];
  const errors: GraphQLError[] = [];
  for (const declared of declaredIn(plan)) {
    try {
      const value = valueOf(declared, given, walk);
      if (value !== undefined) entries.push([declared.name, value]);
    } catch (error) {
      if (errors.push(asBadRequest(error)) >= MOST_ERRORS) break;
    }
  }
  if (errors.length > 0) return { errors };
  const outcome = { variables: Object.fromEntries(entries) };
  if (walk.isFinished) return outcome;
  return runInTurns(walk.finish()).then(
    () => outcome,
    (error: unknown) => ({ errors: [asBadRequest(error)] }),
  );
}

function valueOf({ name, node, type, coerce }: Declared, given: Variables, walk: InputWalk): unknown {
  const isGiven = Object.hasOwn(given, name);
  if (isGiven && given[name] !== null) return walk.variable(node, given[name], coerce);
  if (!isGiven && node.defaultValue) return valueFromAST(node.defaultValue, type);
  if (!isNonNullType(type)) return isGiven ? null : undefined;
  const fault = isGiven
    ? `of non-null type "${String(type)}" must not be null`
    : `of required type "${String(type)}" was not provided`;
  throw new GraphQLError(`Variable "$${name}" ${fault}.`, { nodes: node });
}

function declaredIn(plan: Plan): readonly Declared[] {
  let declared = declaredByPlan.get(plan);
  if (declared) return declared;
  declared = (plan.definition.variableDefinitions ?? []).map((node) => {
    const type = typeFromAST(plan.schema, node.type) as GraphQLInputType;
    return { name: node.variable.name.value, node, type, coerce: coercerOf(type) };
  });
  declaredByPlan.set(plan, declared);
  return declared;
}

function asBadRequest(error: unknown): GraphQLError {
  if (!(error instanceof GraphQLError)) throw error;
  error.extensions.http ??= { status: 400 };
  return error;
}
