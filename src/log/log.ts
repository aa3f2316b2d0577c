import type { Command, Commit } from '../engine/commands/command.js';

/**
 * Puts commands in one order and applies them to an engine. Nothing else may write to the engine,
 * except an application that shares a memory log's engine.
 */
export interface Log {
  /** Resolves once the engine holds all that was stored before the log was opened. */
  readonly loaded: Promise<void>;
  /** Whether the engine is caught up, so that this server should be sent requests. */
  readonly isReady: boolean;

  /**
   * Resolves once the command is stored and applied. A refusal rejects with a `RowcastError`.
   * The caller must not change the command afterwards.
   */
  commit(command: Command): Promise<Commit>;

  /** Says that `close` will follow, so that commits stop waiting long for storage that is out of reach. */
  prepareToClose?(): void;

  /** Lets the commits under way finish. */
  close(): Promise<void>;
}
