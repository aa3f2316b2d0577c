import { RowcastError } from '../engine/errors.js';

/** For a write that is not in the log, and never will be. */
export function notWritten(reason: string): RowcastError {
  return new RowcastError('UNAVAILABLE', `${reason} The write was not made, so it is safe to retry.`, {
    outcomeUnknown: false,
  });
}

/** For a write that may be in the log, or may get there yet. */
export function maybeWritten(reason: string): RowcastError {
  return new RowcastError(
    'UNAVAILABLE',
    `${reason} The outcome is unknown: the write may still take effect. Read before you retry.`,
    { outcomeUnknown: true },
  );
}
