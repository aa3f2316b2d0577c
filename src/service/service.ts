import { type Command, type Commit, type Transact, tablesOf } from '../engine/commands/command.js';
import { CommandBuilder } from '../engine/commands/command-builder.js';
import type { Engine } from '../engine/engine.js';
import { RowcastError } from '../engine/errors.js';
import type { Reading } from '../engine/read/reading.js';
import type { Violation } from '../engine/rules/constraint.js';
import { type Steps, beginSteps } from '../engine/steps.js';
import type { Log } from '../log/log.js';
import { ExpiryKeeper } from '../scheduling/expiry-keeper.js';
import { runInTurns } from '../scheduling/turns.js';
import { Admission } from './admission.js';
import { growthOf } from './growth.js';
import type { Limits } from './limits.js';
import { MemoryGuard } from './memory-guard.js';
import { MemoryPool } from './memory-pool.js';
import { FULL_RIGHTS, type Rights, callerStamp, requireRead, requireRightsFor, viewerOf } from './rights.js';
import { type Grant, Room } from './room.js';
import { settle } from './settle.js';

/** An index that nobody has read for between one and two of these is dropped. */
const INDEX_SWEEP_MS = 30_000;
const VERSION_WAIT_MS = 5000;

/** An engine behind its log and its limits: what GraphQL and the HTTP routes read and write through. */
export class Service {
  readonly engine: Engine;
  readonly log: Log;
  readonly limits: Limits;
  readonly commands: CommandBuilder;
  readonly memory: MemoryGuard;
  readonly requests: MemoryPool;
  readonly answers: MemoryPool;
  readonly #admission: Admission;
  readonly #room: Room;
  readonly #expiry: ExpiryKeeper;
  readonly #sweeper: NodeJS.Timeout;
  readonly #writes = new Set<Promise<Commit>>();
  /** What must still end before clients are served: the log's loading, and any holds. */
  #holds = 0;
  #lastAdmission: Promise<unknown> = Promise.resolve();
  #lastValidation: Promise<unknown> = Promise.resolve();
  #isClosing = false;

  constructor(engine: Engine, log: Log, limits: Limits) {
    this.engine = engine;
    this.log = log;
    this.limits = limits;
    this.commands = new CommandBuilder(limits);
    this.memory = new MemoryGuard(engine, limits.maxMemoryBytes);
    this.answers = new MemoryPool(limits, 'maxAnswerBytes');
    this.requests = new MemoryPool(limits, 'maxRequestBytes');
    this.#admission = new Admission(engine, limits);
    this.#sweeper = setInterval(() => engine.indexes.sweep(), INDEX_SWEEP_MS).unref();
    this.#room = new Room(engine, () => this.memory.freeBytes);
    this.#expiry = new ExpiryKeeper(engine, (command) => this.commit(command, FULL_RIGHTS));
    const endHold = this.holdClients();
    const begin = (): void => {
      endHold();
      if (!this.#isClosing) this.#expiry.start();
    };
    log.loaded.then(begin, () => undefined);
  }

  get isReady(): boolean {
    return this.#holds === 0 && this.log.isReady;
  }

  /** Keeps clients out until the returned function is called. */
  holdClients(): () => void {
    this.#holds++;
    return () => {
      this.#holds--;
    };
  }

  /** Until the stored data is loaded, answers would be wrong, so none are given. */
  requireLoaded(): void {
    if (this.#holds > 0)
      throw new RowcastError('UNAVAILABLE', 'The server is still loading its data. Retry when /readyz answers 200.');
  }

  /**
   * Checks rights and limits, then logs the command. The caller must not change it afterwards. A large
   * command may be given as the steps that build it, and keeps its place among the writes meanwhile.
   */
  commit(command: Command | Steps<Command>, rights: Rights): Promise<Commit> {
    const write = this.#admitAndLog(command, rights).finally(() => this.#writes.delete(write));
    this.#writes.add(write);
    return write;
  }

  /** Tries some writes on this server alone. Long ones take copies of tables, so they go one at a time. */
  async validate(writes: unknown, rights: Rights): Promise<Violation[]> {
    const { engine } = this;
    const built = beginSteps(this.commands.transactInSteps(writes));
    const command = (built.isDone ? built.result : await runInTurns(built.rest)) as Command & Transact;
    requireRightsFor(rights, command);
    for (const table of tablesOf(command)) requireRead(rights, table);
    const room = this.#room.grant(command, 0);
    command.stamp = { at: Date.now(), room: room.bytes, ...callerStamp(rights, command, engine) };
    try {
      // A short one is over before this returns, so it sees the version that the rest of its query does.
      const begun = beginSteps(engine.validateInSteps(command));
      if (begun.isDone) return begun.result;
      const validated = this.#lastValidation.then(async () => {
        const memory = await this.#reserveMemory(command);
        return runInTurns(begun.rest).finally(memory.release);
      });
      this.#lastValidation = validated.catch(() => undefined);
      return await validated;
    } finally {
      room.release();
    }
  }

  /** Runs `read` at one version and as the caller sees it, once the indexes that it needs are built. It may run several times. */
  async read<Result>(
    read: (reading: Reading) => Result | Promise<Result>,
    signal: AbortSignal,
    rights: Rights,
  ): Promise<Result> {
    const { result, reading } = await settle(this, read, signal, viewerOf(rights));
    reading.release();
    return result;
  }

  /** Waits, for a few seconds at most, until this server has applied `version`. */
  async reach(version: number, signal: AbortSignal): Promise<void> {
    const { engine } = this;
    if (engine.version >= version) return;
    await new Promise<void>((resolve) => {
      const stop = (): void => {
        clearTimeout(timer);
        engine.listeners.delete(onCommit);
        signal.removeEventListener('abort', stop);
        resolve();
      };
      const onCommit = (): void => {
        if (engine.version >= version) stop();
      };
      const timer = setTimeout(stop, VERSION_WAIT_MS);
      engine.listeners.add(onCommit);
      signal.addEventListener('abort', stop);
    });
    if (engine.version >= version) return;
    throw new RowcastError(
      'UNAVAILABLE',
      `This server is at version ${engine.version}, not yet at ${version}. Retry, or ask another.`,
    );
  }

  /** Refuses new writes, and lets those under way finish. */
  async close(): Promise<void> {
    this.#isClosing = true;
    clearInterval(this.#sweeper);
    this.#expiry.stop();
    this.memory.close();
    await Promise.allSettled(this.#writes);
    await this.log.close();
  }

  async #admitAndLog(given: Command | Steps<Command>, rights: Rights): Promise<Commit> {
    if (this.#isClosing)
      throw new RowcastError('UNAVAILABLE', 'The server is shutting down, and did not make this write. Retry.');
    // Building and weighing a large command take pauses, and a later one must not overtake it meanwhile.
    const admission = this.#lastAdmission.then(async () => {
      const command = 'type' in given ? given : await runInTurns(given);
      requireRightsFor(rights, command);
      return this.#admit(command, rights);
    });
    this.#lastAdmission = admission.catch(() => undefined);
    return (await admission).committed;
  }

  /** Resolves once the command has its place in the log. */
  async #admit(command: Command, rights: Rights): Promise<{ committed: Promise<Commit> }> {
    await this.#room.waitFor(command);
    const caller = callerStamp(rights, command, this.engine);
    const releaseNames = this.#admission.admit(command);
    const memory = await this.#reserveMemory(command).catch((error: unknown) => {
      releaseNames();
      throw error;
    });
    const room = this.#room.grant(command, memory.bytes);
    command.stamp = { at: Date.now(), room: room.bytes, ...caller };
    const committed = this.log.commit(command).finally(() => {
      releaseNames();
      memory.release();
      room.release();
    });
    return { committed };
  }

  async #reserveMemory(command: Command): Promise<Grant> {
    const reserve = (bytes: number): Grant => ({ bytes, release: this.memory.reserve(bytes) });
    const mostBytes = await runInTurns(growthOf(this.engine, command, false));
    try {
      return reserve(mostBytes);
    } catch {
      // Near the limit it is worth finding out which rows only replace others.
      return reserve(await runInTurns(growthOf(this.engine, command, true)));
    }
  }
}
