import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from '../logger.js';
import { StorageError } from '../storage-error.js';
import { SuspectedFault, denialIn, reasonOf } from './failures.js';
import type { Bounds } from './log-stream.js';
import type { Namespace } from './namespace.js';
import type { Replica } from './replica.js';

const RETRY_MS = 250;
const WATCH_MS = 1000;
/** A server that comes back to find more messages than this is not ready until it has applied them. */
const MOST_BEHIND = 1000;
const CATCHING_UP = 'This server is catching up with the log.';

/** Keeps a replica up with the log, through whatever happens to NATS. */
export class Follower {
  readonly loaded: Promise<void>;
  /** Resolves once `stop` has taken effect, or the follower has given up. */
  readonly stopped: Promise<void>;
  /** Why this server should get no requests. Losing NATS is no such reason: reads go on. */
  trouble: string | undefined = CATCHING_UP;
  /** Called after each message, while there is no trouble. */
  onProgress: () => void = () => undefined;
  readonly #namespace: Namespace;
  readonly #replica: Replica;
  readonly #logger: Logger;
  readonly #stop: AbortSignal;
  readonly #suspicionMs: number;
  #loading: { resolve: () => void; reject: (error: unknown) => void } | undefined;
  /** Ends the current reading of the log, so that a new one begins. */
  #reading = new AbortController();
  /** The last position before a gap that must not be skipped. */
  #gapAfter = -1;
  #suspectedAt: number | undefined;
  #hasWarned = false;

  /** A `SuspectedFault` counts once it has lasted `suspicionMs`. */
  constructor(namespace: Namespace, replica: Replica, logger: Logger, stop: AbortSignal, suspicionMs: number) {
    this.#namespace = namespace;
    this.#replica = replica;
    this.#logger = logger;
    this.#stop = stop;
    this.#suspicionMs = suspicionMs;
    this.loaded = new Promise((resolve, reject) => (this.#loading = { resolve, reject }));
    // It is logged, whether or not anyone waits.
    this.loaded.catch(() => undefined);
    namespace.onReconnect = () => this.#reading.abort();
    stop.addEventListener('abort', () => this.#reading.abort());
    this.stopped = this.#run();
  }

  async #run(): Promise<void> {
    while (!this.#stop.aborted) {
      this.#reading = new AbortController();
      try {
        await this.#follow(this.#reading);
      } catch (error) {
        if (this.#stop.aborted) break;
        if (!this.#canOutlive(error)) return;
      } finally {
        this.#reading.abort();
      }
      await delay(RETRY_MS, undefined, { signal: this.#stop }).catch(() => undefined);
    }
    this.#loading?.reject(new Error('The server was closed before it had loaded its data.'));
  }

  #canOutlive(error: unknown): boolean {
    const suspicion = error instanceof SuspectedFault ? error : denialIn(error);
    this.#suspectedAt = suspicion && (this.#suspectedAt ?? performance.now());
    const hasLasted = performance.now() - (this.#suspectedAt ?? Infinity) >= this.#suspicionMs;
    const fault = error instanceof StorageError ? error : hasLasted ? suspicion : undefined;
    if (!fault) {
      if (!this.#hasWarned) this.#logger.warn({ reason: reasonOf(error) }, 'Cannot read the log for now');
      this.#hasWarned = true;
      return true;
    }
    if (this.trouble !== fault.message) this.#logger.error({ reason: fault.message }, 'Cannot follow the log');
    this.trouble = fault.message;
    this.#loading?.reject(fault);
    // Someone may yet fix NATS, and until then this server may hold the best copy of the data.
    return fault === suspicion && !this.#loading;
  }

  async #follow(reading: AbortController): Promise<void> {
    const replica = this.#replica;
    const { stream, space } = this.#namespace;
    const bounds = await this.#findPlace();
    const last = await stream.lastMessageIn(bounds);
    if (last < bounds.last && !(await stream.mayHaveHarmlessGaps())) throw this.#lacksCommitsAfter(last);
    if (last - replica.position > MOST_BEHIND) this.trouble = CATCHING_UP;
    this.#noteProgress(last);
    void this.#endIfStuck(reading, last);
    for await (const message of stream.messagesAfter(replica.position, reading.signal)) {
      const { position } = replica;
      const isAfterGap = message.seq !== position + 1;
      // A gap may be one NATS server's alone, and a message over the account's limit may be gone by now.
      const isInDoubt = isAfterGap || (message.seq >= last && space.isTight);
      if (isInDoubt && (await stream.nextAfter(position)) !== message.seq) return;
      if (isAfterGap && !(await this.#maySkipGap())) {
        this.#gapAfter = position;
        return;
      }
      await replica.take(message);
      this.#noteProgress(last);
    }
  }

  /** Not if the stream was trimmed here, nor if a snapshot makes it needless. The replica checks that nothing was lost. */
  async #maySkipGap(): Promise<boolean> {
    const { stream, bucket } = this.#namespace;
    const { position } = this.#replica;
    if ((await stream.bounds()).first > position) return false;
    return ((await bucket.latest())?.position ?? 0) <= position && stream.mayHaveHarmlessGaps();
  }

  #lacksCommitsAfter(position: number): SuspectedFault {
    return new SuspectedFault(
      `The NATS stream ${this.#namespace.stream.name} lacks the commits after message ${position}, and no snapshot has them. Restore it from a backup.`,
    );
  }

  /** Brings the replica to where the stream can carry on from, and checks that they share one history. */
  async #findPlace(): Promise<Bounds> {
    const replica = this.#replica;
    const { stream, bucket } = this.#namespace;
    await this.#namespace.prepare();
    let bounds = await stream.bounds();
    const isCutOff = bounds.first > replica.position + 1 || this.#gapAfter === replica.position;
    const snapshot = isCutOff || replica.position === 0 ? await bucket.latest() : undefined;
    if (snapshot && snapshot.position > replica.position) {
      this.trouble = CATCHING_UP;
      await replica.load(bucket.read(snapshot, this.#stop));
      bounds = await stream.bounds();
    } else if (isCutOff) {
      // Someone may yet restore the stream, so the next try reads on.
      this.#gapAfter = -1;
      throw this.#lacksCommitsAfter(replica.position);
    }
    if (bounds.first > replica.position + 1) this.trouble = CATCHING_UP;
    const { position, mark } = replica;
    if (position > bounds.last || (position >= bounds.first && (await stream.markAt(position)) !== mark)) {
      throw new SuspectedFault(
        `The NATS stream ${stream.name} has lost commits that this server holds. Restore it, or export the tables and restart this server.`,
      );
    }
    return bounds;
  }

  #noteProgress(goal: number): void {
    if (this.#replica.position >= goal) {
      this.trouble = this.#suspectedAt = undefined;
      this.#hasWarned = false;
      this.#loading?.resolve();
      this.#loading = undefined;
    }
    if (!this.trouble) this.onProgress();
  }

  /** A consumer on a NATS server that is cut off from the rest goes on sending heartbeats, but no messages. */
  async #endIfStuck(reading: AbortController, goal: number): Promise<void> {
    const replica = this.#replica;
    let wasApart = false;
    while (!reading.signal.aborted) {
      const before = replica.position;
      await delay(WATCH_MS, undefined, { signal: reading.signal }).catch(() => undefined);
      const isIdle = (): boolean => replica.position === before && !replica.isBusy && !reading.signal.aborted;
      // The goal may be a message that NATS has since taken back.
      const isApart = isIdle() && (before < goal || !(await this.#endsAt(before).catch(() => true))) && isIdle();
      if (isApart && wasApart) reading.abort();
      wasApart = isApart;
    }
  }

  async #endsAt(position: number): Promise<boolean> {
    const { stream } = this.#namespace;
    const { first, last, hasGaps } = await stream.bounds();
    if (!hasGaps || position < first || position >= last) return position === last;
    return (await stream.nextAfter(position)) === undefined;
  }
}
