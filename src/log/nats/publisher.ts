import { randomUUID } from 'node:crypto';
import type { Command, Commit } from '../../engine/commands/command.js';
import type { Engine } from '../../engine/engine.js';
import { applyCommands } from '../apply-commands.js';
import { CommitQueue, type WaitingCommit } from '../commit-queue.js';
import { takeChunks, toChunks } from '../format/chunks.js';
import { commandLines } from '../format/command-lines.js';
import { messageOf } from '../storage-error.js';
import { runInTurns } from '../../scheduling/turns.js';
import { maybeWritten, notWritten } from '../unavailable.js';
import { TIMED_OUT, within } from '../within.js';
import { denialIn, isOverLimit, wasUnheard } from './failures.js';
import { encodeMessage } from './message.js';
import type { Namespace } from './namespace.js';
import type { Replica } from './replica.js';

const RETRY_MS = 100;

/** The entry that is on its way. There is one at a time, which keeps a writer's commits in order. */
class Flight {
  readonly entry: number;
  readonly group: readonly WaitingCommit[];
  /** Resolves once the entry has come back through the log, and is applied. */
  readonly applied: Promise<void>;
  hasArrived = false;
  /** Whether its last part may be in the log. */
  mayBeStored = false;
  #follow!: (applying: Promise<void>) => void;

  constructor(entry: number, group: readonly WaitingCommit[]) {
    this.entry = entry;
    this.group = group;
    this.applied = new Promise((resolve) => (this.#follow = resolve));
    this.applied.catch(() => undefined);
  }

  arrive(engine: Engine): Promise<void> {
    this.hasArrived = true;
    this.#follow(runInTurns(applyCommands(engine, this.group)));
    return this.applied;
  }
}

/** Sends this server's commits to the log. Each is answered when it comes back, in its place among all others. */
export class Publisher {
  readonly #writer = randomUUID();
  readonly #namespace: Namespace;
  readonly #replica: Replica;
  readonly #stallMs: number;
  readonly #queue = new CommitQueue((group) => this.#flush(group));
  #entries = 0;
  #flight: Flight | undefined;

  constructor(engine: Engine, namespace: Namespace, replica: Replica, stallMs: number) {
    this.#namespace = namespace;
    this.#replica = replica;
    this.#stallMs = stallMs;
    replica.applyOwn = ({ writer, entry }) =>
      writer === this.#writer && entry === this.#flight?.entry ? this.#flight.arrive(engine) : undefined;
  }

  commit(command: Command): Promise<Commit> {
    return this.#queue.add(command);
  }

  close(): Promise<void> {
    return this.#queue.close();
  }

  async #flush(group: readonly WaitingCommit[]): Promise<void> {
    const bodies = await runInTurns(takeChunks(toChunks(commandLines(group), this.#namespace.stream.partBytes)));
    const flight = (this.#flight = new Flight(++this.#entries, group));
    try {
      let position = 0;
      for (const [part, body] of bodies.entries()) {
        const head = { type: 'part', writer: this.#writer, entry: flight.entry, part, parts: bodies.length } as const;
        position = await this.#publish(flight, encodeMessage(head, body), part === bodies.length - 1);
      }
      await this.#awaitArrival(flight, position);
      await flight.applied;
    } catch (error) {
      const reason = messageOf(error);
      // Those behind it would each wait as long again, to the same end.
      this.#queue.refuseWaiting(reason);
      throw flight.mayBeStored || flight.hasArrived ? maybeWritten(reason) : notWritten(reason);
    } finally {
      this.#flight = undefined;
    }
  }

  /** Tries until JetStream answers with a position, or the entry arrives. Readers drop the repeats. */
  async #publish(flight: Flight, message: Buffer, isLast: boolean): Promise<number> {
    const deadline = performance.now() + this.#stallMs;
    while (!flight.hasArrived) {
      if (performance.now() >= deadline) {
        throw new Error(
          this.#namespace.isConnected
            ? 'NATS JetStream does not answer, and may have no quorum.'
            : 'NATS cannot be reached.',
        );
      }
      try {
        if (this.#namespace.isConnected) {
          const position = await Promise.race([this.#namespace.stream.publish(message), flight.applied]);
          flight.mayBeStored ||= isLast;
          return position ?? 0;
        }
      } catch (error) {
        if (isOverLimit(error)) throw new Error(`NATS JetStream is full (${messageOf(error)}). Give it more room.`);
        const denial = denialIn(error);
        if (denial) throw denial;
        flight.mayBeStored ||= isLast && !wasUnheard(error);
      }
      await within(RETRY_MS, flight.applied);
    }
    return 0;
  }

  /** Waits for as long as the replica gets nearer to `position`. */
  async #awaitArrival(flight: Flight, position: number): Promise<void> {
    const replica = this.#replica;
    let deadline = performance.now() + this.#stallMs;
    while (!flight.hasArrived) {
      // A replica passes an entry by when it loads a snapshot.
      if (replica.position >= position || performance.now() >= deadline) {
        throw new Error('NATS took the write, but this server could not read it back.');
      }
      const before = replica.position;
      if ((await within(RETRY_MS, flight.applied)) !== TIMED_OUT) return;
      if (replica.isBusy || replica.position > before) deadline = performance.now() + this.#stallMs;
    }
  }
}
