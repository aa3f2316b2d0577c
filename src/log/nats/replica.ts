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
import { Gaps } from './gaps.js';
import { type AbandonHead, type PartHead, type Progress, decodeMessage } from './message.js';

type PositionLine = { type: 'position'; position: number; mark: string; skipped?: number };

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
  #gaps = new Gaps();
  #lastPause = 0;

  constructor(engine: Engine, schedule: SnapshotSchedule, logger: Logger) {
    this.#engine = engine;
    this.#schedule = schedule;
    this.#logger = logger;
  }

  get awaitedParts(): AbandonHead[] {
    return this.#assembler.awaited;
  }

  get progress(): Progress {
    return { read: this.position, skipped: this.#gaps.skippedUpTo(this.position) ?? 0 };
  }

  /** The message must be the next one that the stream has. After an error, the replica must take no more. */
  async take({ data, seq }: JsMsg): Promise<void> {
    const { head, mark, body } = decodeMessage(data);
    if (seq > this.position + 1) this.#skipTo(seq);
    if (head?.type === 'part') this.#requireSameLog(head, seq);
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
    const { skipped } = this.progress;
    const snapshot = new DatabaseSnapshot(this.#engine);
    const assemblerLines = this.#assembler.capture();
    function* ownLines(): Generator<PositionLine | AssemblerLine> {
      yield { type: 'position', position, mark, skipped };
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
    let place: PositionLine = { type: 'position', position: 0, mark: '' };
    let bytes = 0;
    for await (const chunk of chunks) {
      bytes += chunk.length;
      for (const line of lines.read(chunk) as Iterable<SnapshotLine | PositionLine | AssemblerLine>) {
        if (line.type === 'position') place = line;
        else if (line.type === 'writer' || line.type === 'part') assembler.restore(line);
        else snapshot.add(line);
      }
      await this.#pauseIfDue();
    }
    snapshot.install(this.#engine);
    this.position = place.position;
    this.mark = place.mark;
    this.#assembler = assembler;
    this.#gaps = new Gaps({ read: place.position, skipped: place.skipped ?? 0 });
    this.#schedule.snapshotBytes = bytes;
    this.#schedule.restart();
    this.#logger.info({ version: this.#engine.version, bytes }, 'Loaded a snapshot');
  }

  #skipTo(position: number): void {
    const count = position - this.position - 1;
    this.#gaps.add(count, position);
    this.#logger.warn({ position: this.position, count }, 'Skipped a gap in the log, as a full NATS account leaves');
  }

  #requireSameLog(head: PartHead, position: number): void {
    const shortfall = this.#gaps.shortfall(head);
    if (shortfall === 0) return;
    throw new StorageError(
      shortfall > 0
        ? `The log in NATS has lost commits before message ${position}, and no snapshot has them. Restore it from a backup.`
        : `This server holds commits from before message ${position} that another did not find in the log. Export the tables, then restore NATS from a backup.`,
    );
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
