import { GraphQLError, locatedError, responsePathAsArray } from 'graphql';
import type { Steps } from '../../engine/steps.js';
import { runInTurns } from '../../scheduling/turns.js';
import { BYTES_PER_MEMBER, BYTES_PER_OBJECT, bytesOf } from '../json/bytes-of.js';
import type { Scope } from '../scope.js';
import { awaitMembers } from './await-members.js';
import { FieldErrors } from './field-errors.js';
import { LazyList } from './lazy-list.js';
import { type Path, isThenable, nameOf, pathTo, resolveField, resolveType } from './resolve-field.js';
import type { Field, Output, Selection } from './selection.js';

type Key = string | number;
type Data = Record<string, unknown>;

/** A list this short is not worth a snapshot, unless the answer is large in bytes. */
const FEWEST_ITEMS_TO_PAUSE = 16;
const STEP_MS = 1;

/**
 * One pass over a selection: GraphQL's execution algorithm, counted against the scope's budget. It is
 * synchronous, and so sees one version, except in long lists, which go on from snapshots, and in the
 * resolvers of plugins. Each method returns its part of the answer, or the promise of it.
 */
export class Pass {
  readonly errors: FieldErrors = new FieldErrors();
  readonly #scope: Scope;
  readonly #mayPause: boolean;

  constructor(scope: Scope, mayPause: boolean) {
    this.#scope = scope;
    this.#mayPause = mayPause;
  }

  object(selection: Selection, parent: unknown, path: Path | undefined): Data | Promise<Data> {
    const { fields, bytes, hasProtoKey } = selection.collected;
    const data = hasProtoKey ? (Object.create(null) as Data) : {};
    let isPending = false;
    this.#scope.budget.spendBytes(bytes);
    try {
      for (const field of fields) {
        const value = (data[field.key] = this.#field(field, parent, path));
        isPending ||= value instanceof Promise;
      }
    } catch (error) {
      if (isPending) return awaitMembers(data, { error });
      throw error;
    }
    return isPending ? awaitMembers(data) : data;
  }

  /** Completes what a resolver gave, or an item of it. An error makes the nearest nullable place null. */
  place(field: Field, output: Output, value: unknown, prev: Path | undefined, key: Key): unknown {
    try {
      const done = isThenable(value)
        ? this.#completeLater(field, output, value, prev, key)
        : this.#complete(field, output, value, prev, key);
      return done instanceof Promise ? this.#failLater(field, output, done, prev, key) : done;
    } catch (error) {
      return this.#fail(field, output, error, prev, key);
    }
  }

  /** Whether the whole pass has failed, or will be thrown away. */
  get #isOver(): boolean {
    return this.#scope.budget.refusal !== undefined || this.#scope.reading.isWaiting || this.errors.areTooMany;
  }

  #field(field: Field, parent: unknown, path: Path | undefined): unknown {
    let value: unknown;
    try {
      this.#scope.budget.spendField(field.own?.usesScope === true);
      if (field.definition.args.length > 0) this.#scope.spendOnInput(this.#scope.operation.argumentBytesOf(field));
      value = resolveField(this.#scope, field, parent, path);
    } catch (error) {
      return this.#fail(field, field.output, error, path, field.key);
    }
    return this.place(field, field.output, value, path, field.key);
  }

  #fail(field: Field, output: Output, cause: unknown, prev: Path | undefined, key: Key): null {
    if (this.#scope.reading.isWaiting) throw cause;
    const error = locatedError(cause, field.nodes, responsePathAsArray(pathTo(field, prev, key)));
    if (output.isRequired || this.#isOver) throw error;
    this.errors.add(error);
    return null;
  }

  #failLater(field: Field, output: Output, done: Promise<unknown>, prev: Path | undefined, key: Key): unknown {
    return done.catch((error: unknown) => this.#fail(field, output, error, prev, key));
  }

  async #completeLater(...[field, output, value, prev, key]: Parameters<Pass['place']>): Promise<unknown> {
    return this.#complete(field, output, await value, prev, key);
  }

  #complete(field: Field, output: Output, value: unknown, prev: Path | undefined, key: Key): unknown {
    if (value === null || value === undefined) {
      if (!output.isRequired) return null;
      throw new Error(`Cannot return null for non-nullable field ${nameOf(field)}.`);
    }
    if (value instanceof Error) throw value;
    if (output.kind === 'leaf') {
      const leaf: unknown = output.of.serialize(value);
      if (leaf === null || leaf === undefined) throw new Error(`${output.of.name} gave no value for ${nameOf(field)}.`);
      this.#scope.budget.spendBytes(bytesOf(leaf));
      return leaf;
    }
    const path = pathTo(field, prev, key);
    if (output.kind === 'object') return this.object(output.of, value, path);
    return output.kind === 'list'
      ? this.#list(field, output.of, value, path)
      : this.#abstract(field, output, value, path);
  }

  #list(field: Field, item: Output, value: unknown, path: Path): unknown {
    const { budget } = this.#scope;
    const items = itemsOf(field, value);
    const isLazy = items instanceof LazyList;
    const rowCount = items.length * field.weight;
    if (isLazy || (item.kind === 'object' && !item.of.isIntrospection))
      budget.spendRows(rowCount, field.definition.name);
    budget.spendBytes(BYTES_PER_OBJECT + BYTES_PER_MEMBER * items.length);
    const readsOn = isLazy && items.length > 0 && item.kind === 'object' && usesScope(item.of);
    if (readsOn) budget.spendUnpausedRows(rowCount, field.definition.name);
    const mayPause = isLazy && this.#mayPause && !readsOn;

    const results = new Array<unknown>(items.length);
    let isPending = false;
    try {
      for (let at = 0; at < items.length; at++) {
        if (mayPause && budget.isLong && (rowCount >= FEWEST_ITEMS_TO_PAUSE || budget.isLarge))
          return this.#listWithPauses(field, item, items.pin(), path, results, at, isPending);
        const result = (results[at] = this.place(field, item, items.at(at), path, at));
        isPending ||= result instanceof Promise;
      }
    } catch (error) {
      if (isPending) return awaitMembers(results, { error });
      throw error;
    }
    return isPending ? awaitMembers(results) : results;
  }

  #listWithPauses(
    field: Field,
    item: Output,
    items: LazyList<unknown>,
    path: Path,
    results: unknown[],
    from: number,
    wasPending: boolean,
  ): Promise<unknown[]> {
    let isPending = wasPending;
    // A member may fail during a pause, well before `awaitMembers` looks at it.
    const hush = (result: unknown): unknown => result instanceof Promise && result.catch(() => undefined);
    if (isPending) for (const result of results.slice(0, from)) hush(result);
    function* steps(pass: Pass): Steps {
      for (let at = from; at < items.length;) {
        yield;
        if (pass.#isOver || pass.#scope.isAbandoned) throw pass.#scope.budget.refusal ?? ABANDONED;
        for (const end = performance.now() + STEP_MS; at < items.length && performance.now() < end; at++) {
          results[at] = pass.place(field, item, items.at(at), path, at);
          if (hush(results[at])) isPending = true;
        }
      }
    }
    return runInTurns(steps(this)).then(
      () => (isPending ? awaitMembers(results) : results),
      (error: unknown) => awaitMembers(isPending ? results : [], { error }),
    );
  }

  /** Our schema has no unions or interfaces, but a plugin may add some. */
  async #abstract(field: Field, { of }: Output & { kind: 'abstract' }, value: unknown, path: Path): Promise<Data> {
    return this.object(of.selectionFor(await resolveType(this.#scope, field, of.type, value, path)), value, path);
  }
}

const ABANDONED = new GraphQLError('The answer was given up.', { extensions: { code: 'UNAVAILABLE' } });

function itemsOf(field: Field, value: unknown): readonly unknown[] | LazyList<unknown> {
  if (Array.isArray(value) || value instanceof LazyList) return value as unknown[] | LazyList<unknown>;
  if (typeof value === 'object' && Symbol.iterator in value!) return Array.from(value as Iterable<unknown>);
  throw new GraphQLError(`Expected Iterable, but did not find one for field "${nameOf(field)}".`);
}

/** A selection that cannot be collected fails at its first item, where graphql-js has it fail. */
function usesScope(selection: Selection): boolean {
  try {
    return selection.collected.usesScope;
  } catch {
    return false;
  }
}
