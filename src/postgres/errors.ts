import { RowcastError } from '../engine/errors.js';
import { messageOf } from '../log/storage-error.js';

/** Postgres is not set up to be followed. The message is one line that says what to run. */
export class SetupError extends Error {
  override readonly name: string = 'SetupError';
  /** A table that can no longer be followed from where it was. */
  readonly lostTable: string | undefined;

  constructor(message: string, lostTable?: string) {
    super(message);
    this.lostTable = lostTable;
  }
}

/** The stream cannot bring the tables up to date. The message says why. */
export class CopyNeeded extends Error {
  override readonly name: string = 'CopyNeeded';
}

/** Postgres's code for an error, or Node's. */
export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

/** Another server, or an earlier try of this one, got there first. */
export function isStale(error: unknown): boolean {
  return error instanceof RowcastError && error.details.isStale === true;
}

export function isOverLimit(error: unknown): boolean {
  return error instanceof RowcastError && error.code === 'LIMIT_EXCEEDED';
}

/** Whether only a person can put it right. */
export function needsPerson(error: unknown): boolean {
  return (
    error instanceof SetupError || (error instanceof RowcastError && error.code !== 'UNAVAILABLE' && !isStale(error))
  );
}

/** One line for a person. A failure to reach any of a host's addresses has only a code. */
export function reasonFor(error: unknown): string {
  if (!isOverLimit(error)) return messageOf(error) || (codeOf(error) ?? '');
  const { limit } = (error as RowcastError).details;
  return `The followed tables do not fit in the limit ${String(limit)}. Raise it, or follow fewer tables.`;
}
