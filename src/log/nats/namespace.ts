import { type JetStreamManager, jetstreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import type { Logger } from '../logger.js';
import { DEFAULT_NAMESPACE, type NatsOptions } from '../nats-options.js';
import { StorageError } from '../storage-error.js';
import { AccountSpace } from './account-space.js';
import { connectToNats } from './connect.js';
import { API_ERRORS, apiErrorOf, denialIn, wasUnheard } from './failures.js';
import { LogStream, trimStream } from './log-stream.js';
import { SnapshotBucket, type StoredSnapshot } from './snapshot-bucket.js';

/** Short, since a request to a dead server is never answered, and every request is tried again. */
const REQUEST_MS = 2000;

/** One database's place in NATS: a connection, the log's stream, and the bucket of snapshots. */
export class Namespace {
  readonly stream: LogStream;
  readonly bucket: SnapshotBucket;
  readonly space: AccountSpace;
  isConnected = true;
  onReconnect: () => void = () => undefined;
  readonly #connection: NatsConnection;
  readonly #manager: JetStreamManager;
  readonly #replicas: number | undefined;
  readonly #logger: Logger;
  #isPrepared = false;

  static async open(options: NatsOptions, logger: Logger, stallMs: number): Promise<Namespace> {
    const connection = await connectToNats(options);
    const manager = await jetstreamManager(connection, { checkAPI: false, timeout: REQUEST_MS });
    return new Namespace(connection, manager, options, logger, stallMs);
  }

  private constructor(
    connection: NatsConnection,
    manager: JetStreamManager,
    { namespace = DEFAULT_NAMESPACE, replicas }: NatsOptions,
    logger: Logger,
    stallMs: number,
  ) {
    this.stream = new LogStream(connection, manager, namespace);
    this.bucket = new SnapshotBucket(manager, namespace, stallMs);
    this.space = new AccountSpace(manager);
    this.#connection = connection;
    this.#manager = manager;
    this.#replicas = replicas;
    this.#logger = logger;
    void this.#watchConnection();
  }

  /** Makes what is missing, but only once: a stream that goes later must not come back empty. */
  async prepare(): Promise<void> {
    if (this.#isPrepared) return;
    try {
      const replicas = await this.stream.prepare(this.#replicas);
      await this.bucket.prepare(replicas);
      this.space.replicas = replicas;
      await this.space.refresh();
      if (replicas !== (this.#replicas ?? replicas)) {
        this.#logger.warn({ replicas, asked: this.#replicas }, 'The namespace exists, and keeps its replica count');
      }
    } catch (error) {
      const isOff = wasUnheard(error) && this.#connection.info?.jetstream !== true;
      if (!isOff && apiErrorOf(error) !== API_ERRORS.notEnabledForAccount) throw denialIn(error) ?? error;
      throw new StorageError(
        'NATS has no JetStream for this account. Start nats-server with -js, or enable it for the account.',
      );
    }
    this.#isPrepared = true;
  }

  /** Removes all that `snapshot` replaces. Its claim stays, to show that the two belong together. */
  async trimTo(snapshot: StoredSnapshot): Promise<void> {
    await trimStream(this.#manager, this.stream.name, snapshot.position);
    await this.bucket.removeBefore(snapshot);
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  async #watchConnection(): Promise<void> {
    for await (const status of this.#connection.status()) {
      if (status.type === 'disconnect') {
        this.isConnected = false;
        this.#logger.warn({ server: status.server }, 'Lost the connection to NATS');
      } else if (status.type === 'reconnect') {
        this.isConnected = true;
        this.#logger.info({ server: status.server }, 'Connected to NATS again');
        this.onReconnect();
      }
    }
  }
}
