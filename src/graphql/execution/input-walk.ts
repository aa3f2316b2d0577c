import { GraphQLError, type VariableDefinitionNode } from 'graphql';
import { quote } from '../../engine/errors.js';
import type { Steps } from '../../engine/steps.js';
import type { Limits } from '../../service/limits.js';
import { deepestInput, tooDeep } from '../documents/refusals.js';

export type Coerce = (value: unknown, walk: InputWalk) => unknown;

/** A request of fewer bytes than twice this is checked with no pause. */
export const VALUES_PER_STEP = 32_768;

type Path = (string | number)[];

interface UnfinishedList {
  readonly variable: VariableDefinitionNode;
  readonly path: Path;
  readonly items: readonly unknown[];
  readonly results: unknown[];
  readonly coerce: Coerce;
  readonly from: number;
}

/** A walk over a request's variables. Once it has done a step's worth, it leaves the rest of each list for later. */
export class InputWalk {
  readonly #limits: Limits;
  readonly #deepest: number;
  readonly #unfinished: UnfinishedList[] = [];
  #variable: VariableDefinitionNode | undefined;
  #path: Path = [];
  #valuesLeft = VALUES_PER_STEP;

  constructor(limits: Limits) {
    this.#limits = limits;
    this.#deepest = deepestInput(limits);
  }

  get isFinished(): boolean {
    return this.#unfinished.length === 0;
  }

  variable(variable: VariableDefinitionNode, value: unknown, coerce: Coerce): unknown {
    this.#variable = variable;
    this.#path = [];
    return coerce(value, this);
  }

  member(key: string | number, value: unknown, coerce: Coerce): unknown {
    this.#valuesLeft--;
    if (this.#path.push(key) > this.#deepest) throw tooDeep('A variable', this.#limits);
    const result = coerce(value, this);
    this.#path.pop();
    return result;
  }

  list(items: readonly unknown[], coerce: Coerce): unknown[] {
    const results = new Array<unknown>(items.length);
    this.#fill(items, results, coerce, 0);
    return results;
  }

  /** Code that walks a JSON value recurses, so a very deep one must be stopped before any does. */
  checkDepth(value: unknown, depth: number = this.#path.length): void {
    if (typeof value !== 'object' || value === null) return;
    if (depth > this.#deepest) throw tooDeep('A variable', this.#limits);
    if (Array.isArray(value)) {
      this.#valuesLeft -= value.length;
      for (const item of value) this.checkDepth(item, depth + 1);
      return;
    }
    for (const key in value) {
      this.#valuesLeft--;
      this.checkDepth((value as Record<string, unknown>)[key], depth + 1);
    }
  }

  *finish(): Steps {
    for (let list = this.#unfinished.pop(); list; list = this.#unfinished.pop()) {
      if (this.#valuesLeft <= 0) {
        yield;
        this.#valuesLeft = VALUES_PER_STEP;
      }
      this.#variable = list.variable;
      this.#path = list.path;
      this.#fill(list.items, list.results, list.coerce, list.from);
    }
  }

  fail(value: unknown, reason: string, originalError?: Error): never {
    const name = this.#variable!.variable.name.value;
    const steps = this.#path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`));
    const place = steps.length > 0 ? ` at "${name}${steps.join('')}"` : '';
    throw new GraphQLError(`Variable "$${name}" got invalid value ${sketchOf(value)}${place}; ${reason}`, {
      nodes: this.#variable,
      originalError,
    });
  }

  #fill(items: readonly unknown[], results: unknown[], coerce: Coerce, from: number): void {
    let at = from;
    for (; at < items.length && this.#valuesLeft > 0; at++) results[at] = this.member(at, items[at], coerce);
    if (at < items.length)
      this.#unfinished.push({ variable: this.#variable!, path: [...this.#path], items, results, coerce, from: at });
  }
}

function sketchOf(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? '[…]' : '{…}';
}
