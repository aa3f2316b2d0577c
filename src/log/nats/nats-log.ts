import type { Command, Commit } from '../../engine/commands/command.js';
import type { Engine } from '../../engine/engine.js';
import type { Log } from '../log.js';
import type { Logger } from '../logger.js';
import type { NatsOptions } from '../nats-options.js';
import { SnapshotSchedule } from '../snapshot-schedule.js';
import { StorageError } from '../storage-error.js';
import type { Tuning } from '../tuning.js';
import { notWritten } from '../unavailable.js';
import { within } from '../within.js';
import { abandonStalledEntries } from './abandon-stalled.js';
import { Follower } from './follower.js';
import { Namespace } from './namespace.js';
import { Publisher } from './publisher.js';
import { Replica } from './replica.js';
import { SnapshotKeeper } from './snapshot-keeper.js';

/** How long closing lets reading and saving tidy up in NATS. */
const TIDY_MS = 500;

/** Resolves once NATS is reached. If JetStream has no quorum yet, the log waits for one, and is not ready. */
export async function openNatsLog(engine: Engine, options: NatsOptions, logger: Logger, tuning: Tuning): Promise<Log> {
  const namespace = await Namespace.open(options, logger, tuning.stallMs);
  try {
    await namespace.prepare();
  } catch (error) {
    if (error instanceof StorageError) {
      await namespace.close();
      throw error;
    }
  }
  return new NatsLog(engine, namespace, logger, tuning);
}

/** JetStream puts all servers' commands in one order, and each server applies them all. */
class NatsLog implements Log {
  readonly loaded: Promise<void>;
  readonly #namespace: Namespace;
  readonly #publisher: Publisher;
  readonly #follower: Follower;
  readonly #keeper: SnapshotKeeper;
  readonly #stop = new AbortController();

  constructor(engine: Engine, namespace: Namespace, logger: Logger, tuning: Tuning) {
    const { signal } = this.#stop;
    const schedule = new SnapshotSchedule(engine, tuning.leastLogBytes);
    const replica = new Replica(engine, schedule, logger);
    this.#namespace = namespace;
    this.#publisher = new Publisher(engine, namespace, replica, tuning.stallMs);
    this.#keeper = new SnapshotKeeper(namespace, replica, schedule, logger, signal, tuning);
    this.#follower = new Follower(namespace, replica, logger, signal, tuning.stallMs / 3);
    this.#follower.onProgress = () => this.#keeper.claimIfDue();
    this.loaded = this.#follower.loaded;
    this.loaded.then(
      () =>
        Promise.all([
          this.#keeper.trimUntilStopped(() => this.isReady),
          // A live writer gives up long before that.
          abandonStalledEntries(namespace.stream, replica, 4 * tuning.stallMs, signal),
        ]),
      () => undefined,
    );
  }

  get isReady(): boolean {
    return this.#follower.trouble === undefined;
  }

  commit(command: Command): Promise<Commit> {
    const { trouble } = this.#follower;
    return trouble ? Promise.reject(notWritten(trouble)) : this.#publisher.commit(command);
  }

  prepareToClose(): void {
    this.#publisher.patience.shorten();
  }

  async close(): Promise<void> {
    this.prepareToClose();
    await this.#publisher.close();
    this.#stop.abort();
    await within(TIDY_MS, Promise.all([this.#follower.stopped, this.#keeper.close()]));
    await this.#namespace.close();
    await this.#follower.stopped;
  }
}
