import { setImmediate as nextTurn } from 'node:timers/promises';
import type { JsMsg } from '@nats-io/jetstream';
import type { Engine } from '../../engine/engine.js';
import { DatabaseSnapshot } from '../../engine/snapshot.js';
import type { Steps } from '../../engine/steps.js';
import { applyCommands } from '../apply-commands.js';
import { LineReader } from '../format/chunks.js';
import { CommandReader } from '../format/command-lines.js';
import { type SnapshotLine, SnapshotReader, snapshotLines } from '../format/snapshot-lines.js';
import type { Logger } from '../logger.js';
import type { SnapshotSchedule } from '../snapshot-schedule.js';
import { StorageError, messageOf } from '../storage-error.js';
import { runInTurns } from '../../scheduling/turns.js';
import { type AssemblerLine, EntryAssembler } from './entry-assembler.js';
import { type AbandonHead, type PartHead, decodeMessage } from './message.js';

type PositionLine = { type: 'position'; position: number; mark: string };

/** How long messages that are already here may hold the event loop. */
const TURN_MS = 8;

/** A snapshot that waits to be saved. Its holder must `release` it. */
export interface Capture {
  readonly position: number;
  readonly version: number;
  readonly lines: Iterable<object>;
  release(): void;
}

/** This server's copy of the database: what the log comes to, up to `position`. */
export class Replica {
  position = 0;
  /** Of the message at `position`. */
  mark = '';
  /** True while a message is being applied, which can take seconds. */
  isBusy = false;
  /** Applies an entry that this server sent and still waits for. Undefined for any other. */
  applyOwn: (head: PartHead) => Promise<void> | undefined = () => undefined;
  /** Hears of each claim, when the replica stands just at it. */
  onClaim: (claim: string) => void = () => undefined;
  readonly #engine: Engine;
  readonly #schedule: SnapshotSchedule;
  readonly #logger: Logger;
  #assembler = new EntryAssembler();
  #lastPause = 0;

  constructor(engine: Engine, schedule: SnapshotSchedule, logger: Logger) {
    this.#engine = engine;
    this.#schedule = schedule;
    this.#logger = logger;
  }

  get awaitedParts(): AbandonHead[] {
    return this.#assembler.awaited;
  }

  /** The message must be the next one. After an error, the replica must take no more. */
  async take({ data, seq }: JsMsg): Promise<void> {
    const { head, mark, body } = decodeMessage(data);
    const { unfinishedBytes } = this.#assembler;
    if (head?.type === 'abandon') this.#assembler.abandon(head);
    this.isBusy = true;
    try {
      const parts = head?.type === 'part' && this.#assembler.add(head, body);
      if (parts) await (this.applyOwn(head) ?? runInTurns(this.#applyEntry(parts, seq)));
    } finally {
      this.isBusy = false;
    }
    this.position = seq;
    this.mark = mark;
    // An entry counts once it is over. A snapshot before that would only have to carry its parts.
    this.#schedule.logBytes += data.length + unfinishedBytes - this.#assembler.unfinishedBytes;
    if (head?.type === 'claim') this.onClaim(head.claim);
    if (!head) this.#logger.warn({ position: this.position }, 'Skipped a message in the log that is not from Rowcast');
    await this.#pauseIfDue();
  }

  /** Only between messages. */
  capture(): Capture {
    const { position, mark } = this;
    const snapshot = new DatabaseSnapshot(this.#engine);
    const assemblerLines = this.#assembler.capture();
    function* ownLines(): Generator<PositionLine | AssemblerLine> {
      yield { type: 'position', position, mark };
      yield* assemblerLines;
    }
    return {
      position,
      version: snapshot.version,
      lines: snapshotLines(snapshot, ownLines()),
      release: () => snapshot.release(),
    };
  }

  /** Replaces everything with a snapshot, or on an error nothing. */
  async load(chunks: AsyncIterable<Buffer>): Promise<void> {
    const lines = new LineReader();
    const snapshot = new SnapshotReader();
    const assembler = new EntryAssembler();
    let place = { position: 0, mark: '' };
    let bytes = 0;
    for await (const chunk of chunks) {
      bytes += chunk.length;
      for (const line of lines.read(chunk) as Iterable<SnapshotLine | PositionLine | AssemblerLine>) {
        if (line.type === 'position') place = line;
        else if ('writer' in line) assembler.restore(line);
        else snapshot.add(line);
      }
      await this.#pauseIfDue();
    }
    snapshot.install(this.#engine);
    this.position = place.position;
    this.mark = place.mark;
    this.#assembler = assembler;
    this.#schedule.snapshotBytes = bytes;
    this.#schedule.restart();
    this.#logger.info({ version: this.#engine.version, bytes }, 'Loaded a snapshot');
  }

  *#applyEntry(parts: readonly Buffer[], position: number): Steps {
    const reader = new CommandReader();
    const commands: ReturnType<CommandReader['read']> = [];
    try {
      for (const [at, part] of parts.entries()) {
        if (at > 0) yield;
        for (const command of reader.read(part)) commands.push(command);
      }
      reader.end();
    } catch (error) {
      throw new StorageError(
        `The log is damaged at message ${position} (${messageOf(error)}). Restore it from a backup.`,
      );
    }
    yield* applyCommands(this.#engine, commands);
  }

  async #pauseIfDue(): Promise<void> {
    if (performance.now() - this.#lastPause < TURN_MS) return;
    await nextTurn();
    this.#lastPause = performance.now();
  }
}
