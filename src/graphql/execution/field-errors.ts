import { type ExecutionResult, GraphQLError, locatedError } from 'graphql';
import { MOST_ERRORS } from '../short-errors.js';

/** Each error costs a stack trace, so an answer with more than this is given up. */
const MOST_SURVIVED = 2000;

/** The errors of the fields that became null. */
export class FieldErrors {
  readonly #listed: GraphQLError[] = [];
  #count = 0;

  get areTooMany(): boolean {
    return this.#count > MOST_SURVIVED;
  }

  add(error: GraphQLError): void {
    if (++this.#count <= MOST_ERRORS) this.#listed.push(error);
  }

  addAll(other: FieldErrors): void {
    for (const error of other.#listed) this.add(error);
    this.#count += other.#count - other.#listed.length;
  }

  resultOf(data: Record<string, unknown>): ExecutionResult {
    return this.#count === 0 ? { data } : { errors: this.#list(), data };
  }

  /** The error that left no data is always listed. */
  failureOf(error: unknown): ExecutionResult {
    return { errors: [...this.#list(), locatedError(error, undefined)], data: null };
  }

  #list(): GraphQLError[] {
    const unlisted = this.#count - this.#listed.length;
    if (unlisted === 0) return this.#listed;
    const extensions = { code: 'LIMIT_EXCEEDED' };
    return [...this.#listed, new GraphQLError(`${unlisted} more errors are not listed.`, { extensions })];
  }
}
