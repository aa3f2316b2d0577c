import { type Command, type Commit, rowsIn } from '../engine/commands/command.js';
import type { Engine } from '../engine/engine.js';
import { RowcastError } from '../engine/errors.js';
import { HEAVY_SLICE, type Steps } from '../engine/steps.js';
import { StorageError, messageOf } from './storage-error.js';

/** A command, with whoever waits for its outcome on this server. */
export interface Applicable {
  readonly command: Command;
  readonly resolve?: (commit: Commit) => void;
  readonly reject?: (refusal: RowcastError) => void;
}

/**
 * Applies commands that are already stored. A refusal is an outcome like any other, and comes out
 * the same on every replay. After any other error the engine cannot be trusted, so that one is thrown.
 */
export function* applyCommands(engine: Engine, commands: readonly Applicable[]): Steps {
  let rowsSincePause = 0;
  for (const { command, resolve, reject } of commands) {
    if (rowsSincePause >= HEAVY_SLICE / 4) {
      rowsSincePause = 0;
      yield;
    }
    rowsSincePause += rowsIn(command);
    try {
      const commit = yield* engine.applyInSteps(command);
      resolve?.(commit);
    } catch (error) {
      if (!(error instanceof RowcastError)) {
        throw new StorageError(`A stored commit could not be applied (${messageOf(error)}). Restart the server.`, {
          cause: error,
        });
      }
      reject?.(error);
    }
  }
}

export { rowsIn };
