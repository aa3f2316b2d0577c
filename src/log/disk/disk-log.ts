import type { Command, Commit } from '../../engine/commands/command.js';
import type { Engine } from '../../engine/engine.js';
import { DatabaseSnapshot } from '../../engine/snapshot.js';
import type { Steps } from '../../engine/steps.js';
import { applyCommands } from '../apply-commands.js';
import { CommitQueue, type WaitingCommit } from '../commit-queue.js';
import { LineReader, bytesIn, takeChunks } from '../format/chunks.js';
import { CommandReader, commandLines } from '../format/command-lines.js';
import { type SnapshotLine, SnapshotReader, snapshotLines } from '../format/snapshot-lines.js';
import type { Log } from '../log.js';
import type { Logger } from '../logger.js';
import { SnapshotSchedule } from '../snapshot-schedule.js';
import { messageOf } from '../storage-error.js';
import type { Tuning } from '../tuning.js';
import { runInTurns } from '../../scheduling/turns.js';
import { maybeWritten, notWritten } from '../unavailable.js';
import { TIMED_OUT, within } from '../within.js';
import { type DiskStore, WriteFailure } from './disk-store.js';
import { toStoredChunks } from './layout.js';

/** A commit may have to wait for one such transaction of a snapshot. */
const SNAPSHOT_CHUNKS_AT_ONCE = 16;
/** A large commit is given this much longer for each chunk: enough for a disk that writes 6 MB a second. */
const MS_PER_CHUNK = 10;
const STALLED = 'The disk does not answer.';

/** Flushes each group of commands to disk, and only then applies it. */
export class DiskLog implements Log {
  readonly loaded: Promise<void>;
  readonly #engine: Engine;
  readonly #store: DiskStore;
  readonly #logger: Logger;
  readonly #stallMs: number;
  readonly #schedule: SnapshotSchedule;
  readonly #queue = new CommitQueue((group) => this.#flush(group));
  /** The number of chunks ever logged. */
  #position = 0;
  /** Why writes are refused, while they are. */
  #trouble: string | undefined;
  #snapshotting: Promise<void> | undefined;
  #closing: Promise<void> | undefined;
  /** Says that the disk is stuck, to a `close` that waits for it. */
  #onStall: (() => void) | undefined;

  /** Nothing may be committed until it has `loaded`. */
  constructor(engine: Engine, store: DiskStore, logger: Logger, tuning: Tuning) {
    this.#engine = engine;
    this.#store = store;
    this.#logger = logger;
    this.#stallMs = tuning.stallMs;
    this.#schedule = new SnapshotSchedule(engine, tuning.leastLogBytes);
    this.loaded = runInTurns(this.#load()).then(() => this.#snapshotIfDue());
  }

  /** A failing disk leaves reads as good as before. */
  readonly isReady = true;

  commit(command: Command): Promise<Commit> {
    return this.#trouble ? Promise.reject(notWritten(this.#trouble)) : this.#queue.add(command);
  }

  close(): Promise<void> {
    return (this.#closing ??= new Promise((resolve, reject) => {
      this.#onStall = () => reject(new Error(STALLED));
      if (this.#trouble === STALLED) this.#onStall();
      this.#finish().then(resolve, reject);
    }));
  }

  async #finish(): Promise<void> {
    await this.#queue.close();
    const closed = Promise.resolve(this.#snapshotting).then(() => this.#store.close());
    if ((await within(this.#stallMs, closed)) === TIMED_OUT) throw new Error(STALLED);
  }

  *#load(): Steps {
    this.#position = this.#store.snapshotPosition;
    if (this.#position > 0) yield* this.#loadSnapshot();
    this.#schedule.restart();
    const commands = new CommandReader();
    for (const chunk of this.#store.readLog(this.#position)) {
      this.#position++;
      this.#schedule.logBytes += chunk.length;
      yield* applyCommands(this.#engine, commands.read(chunk));
      yield;
    }
    commands.end();
  }

  *#loadSnapshot(): Steps {
    const lines = new LineReader();
    const snapshot = new SnapshotReader();
    for (const chunk of this.#store.readSnapshot(this.#position)) {
      this.#schedule.snapshotBytes += chunk.length;
      for (const line of lines.read(chunk)) snapshot.add(line as SnapshotLine);
      yield;
    }
    snapshot.install(this.#engine);
  }

  async #flush(group: readonly WaitingCommit[]): Promise<void> {
    const chunks = await runInTurns(takeChunks(toStoredChunks(commandLines(group))));
    try {
      await this.#append(group, chunks);
      this.#position += chunks.length;
      this.#schedule.logBytes += bytesIn(chunks);
      await runInTurns(applyCommands(this.#engine, group));
    } catch (error) {
      this.#logger.error({ reason: messageOf(error) }, 'Could not store a commit');
      if (error instanceof WriteFailure && !error.isInDoubt) {
        throw notWritten(`The server cannot write to its disk (${error.message}). Free some space, or fix the disk.`);
      }
      // Memory and disk may now differ, and only a restart can tell how.
      const reason = `The server's storage has failed, and it takes no writes until it is restarted.`;
      this.#refuseWrites(reason);
      throw maybeWritten(reason);
    }
    this.#snapshotIfDue();
  }

  /** Answers the writers if the disk stalls, but waits on: should the commit land, it must be applied. */
  async #append(group: readonly WaitingCommit[], chunks: readonly Buffer[]): Promise<void> {
    const appended = this.#store.append(this.#position, chunks);
    if ((await within(this.#stallMs + chunks.length * MS_PER_CHUNK, appended)) !== TIMED_OUT) return;
    this.#logger.error({}, 'The disk does not answer');
    for (const { reject } of group) reject(maybeWritten(STALLED));
    this.#refuseWrites(STALLED);
    this.#onStall?.();
    await appended.finally(() => (this.#trouble = undefined));
  }

  #refuseWrites(reason: string): void {
    this.#trouble = reason;
    this.#queue.refuseWaiting(reason);
  }

  /** Only between groups, when the engine holds just what the log does. */
  #snapshotIfDue(): void {
    if (this.#snapshotting || this.#closing || !this.#schedule.isDue) return;
    this.#schedule.restart();
    this.#snapshotting = this.#saveSnapshot(new DatabaseSnapshot(this.#engine), this.#position)
      .catch(async (error: unknown) => {
        this.#logger.warn({ reason: messageOf(error) }, 'Could not save a snapshot');
        // On a full disk, the log needs the space more. What cannot go now goes before the next snapshot.
        await this.#store.removeStale().catch(() => undefined);
      })
      .finally(() => (this.#snapshotting = undefined));
  }

  async #saveSnapshot(snapshot: DatabaseSnapshot, position: number): Promise<void> {
    const chunks = toStoredChunks(snapshotLines(snapshot));
    let bytes = 0;
    try {
      await this.#store.removeStale();
      for (let index = 0; ; index += SNAPSHOT_CHUNKS_AT_ONCE) {
        if (this.#closing) return;
        const some = await runInTurns(takeChunks(chunks, SNAPSHOT_CHUNKS_AT_ONCE));
        if (some.length === 0) break;
        await this.#store.addToSnapshot(position, index, some);
        bytes += bytesIn(some);
      }
    } finally {
      snapshot.release();
    }
    await this.#store.adoptSnapshot(position);
    this.#schedule.snapshotBytes = bytes;
    await this.#store.removeStale();
    this.#logger.info({ version: snapshot.version, bytes }, 'Saved a snapshot');
  }
}
