import type { Caller } from '../context.js';
import { bytesOf } from '../json/bytes-of.js';
import { argumentValuesOf } from './arguments.js';
import type { Plan, Variables } from './plan.js';
import type { Field, Selection } from './selection.js';

interface Arguments {
  readonly values: Readonly<Record<string, unknown>>;
  /** Measured when first wanted, which for the rows of a mutation is never. */
  bytes: number | undefined;
}

/** A plan with one request's variables. It lasts as long as the request, or the subscription. */
export class Operation {
  readonly plan: Plan;
  readonly root: Selection;
  readonly variables: Variables;
  readonly caller: Caller;
  /** The GraphQL context, for resolvers that plugins add or wrap. */
  readonly context: unknown;
  readonly #arguments = new Map<Field, Arguments>();
  /** In a list of rows, the same field asks again and again. */
  #lastField: Field | undefined;
  #lastEntry = NO_ARGUMENTS;

  constructor(plan: Plan, variables: Variables, caller: Caller, context: unknown) {
    this.plan = plan;
    this.root = plan.rootFor(variables);
    this.variables = variables;
    this.caller = caller;
    this.context = context;
  }

  /** The same object for every row and every event, so a resolver must not change it. */
  argumentsOf(field: Field): Arguments['values'] {
    return this.#entryOf(field).values;
  }

  argumentBytesOf(field: Field): number {
    const entry = this.#entryOf(field);
    return (entry.bytes ??= bytesOf(entry.values));
  }

  #entryOf(field: Field): Arguments {
    if (field === this.#lastField) return this.#lastEntry;
    if (field.definition.args.length === 0) return NO_ARGUMENTS;
    let entry = this.#arguments.get(field);
    if (!entry) {
      entry = { values: argumentValuesOf(field, this.variables), bytes: undefined };
      this.#arguments.set(field, entry);
    }
    this.#lastField = field;
    return (this.#lastEntry = entry);
  }
}

const NO_ARGUMENTS: Arguments = { values: Object.freeze({}), bytes: 0 };
