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
import { denialIn, isOverAccountLimit, isOverLimit, wasUnheard } from './failures.js';
import { encodeMessage } from './message.js';
import type { Namespace } from './namespace.js';
import { Patience } from './patience.js';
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
  readonly patience: Patience;
  readonly #writer = randomUUID();
  readonly #namespace: Namespace;
  readonly #replica: Replica;
  readonly #queue = new CommitQueue((group) => this.#flush(group));
  #entries = 0;
  #flight: Flight | undefined;

  constructor(engine: Engine, namespace: Namespace, replica: Replica, stallMs: number) {
    this.#namespace = namespace;
    this.#replica = replica;
    this.patience = new Patience(stallMs);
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
      const sender = { type: 'part', writer: this.#writer, entry: flight.entry } as const;
      let position = 0;
      for (const [part, body] of bodies.entries()) {
        const head = { ...sender, part, parts: bodies.length, ...this.#replica.progress };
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
    const { stream, space } = this.#namespace;
    const startedAt = performance.now();
    if (this.#namespace.isConnected && !(await space.fits(message))) throw full("the account's limit is reached");
    let request: Promise<number> | undefined;
    while (!flight.hasArrived) {
      if (this.patience.hasRunOut(startedAt)) {
        flight.mayBeStored ||= isLast && request !== undefined;
        throw new Error(
          this.#namespace.isConnected
            ? 'NATS JetStream does not answer, and may have no quorum.'
            : 'NATS cannot be reached.',
        );
      }
      try {
        if (this.#namespace.isConnected) request ??= stream.publish(message);
        if (request) {
          const position = await within(RETRY_MS, Promise.race([request, flight.applied]));
          if (position === TIMED_OUT) continue;
          flight.mayBeStored ||= isLast;
          return position ?? 0;
        }
      } catch (error) {
        request = undefined;
        flight.mayBeStored ||= isLast && isOverAccountLimit(error) && space.replicas === 1;
        if (isOverLimit(error)) throw full(messageOf(error));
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
    let progressAt = performance.now();
    while (!flight.hasArrived) {
      // A replica passes an entry by when it loads a snapshot.
      if (replica.position >= position || this.patience.hasRunOut(progressAt)) {
        throw new Error('NATS took the write, but this server could not read it back.');
      }
      const before = replica.position;
      if ((await within(RETRY_MS, flight.applied)) !== TIMED_OUT) return;
      if (replica.isBusy || replica.position > before) progressAt = performance.now();
    }
  }
}

function full(reason: string): Error {
  return new Error(`NATS JetStream is full (${reason}). Give it more space.`);
}
