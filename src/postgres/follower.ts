import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../log/storage-error.js';
import { connect } from './connect.js';
import { deferred } from './deferred.js';
import { CopyNeeded, SetupError, isOverLimit, isStale, needsPerson, reasonFor } from './errors.js';
import { DEFAULT_PACE } from './pace.js';
import { Session, type SessionParts, type Stage } from './session.js';
import { dropUnlessFollowed } from './setup/source.js';
import { Status } from './status.js';
import { followingOf } from './target.js';

/** How long tidying up in Postgres may take. */
const TIDY_MS = 3000;
/** A stream that has lasted this long was a success, so its failure is the first in a row. */
const STEADY_MS = 10_000;

/** Keeps some tables equal to those of Postgres for as long as the server runs, through one session after another. */
export class Follower {
  readonly status: Status = new Status();
  /** Resolves once the first try has found nothing wrong, or no Postgres. Rejects if a person must put something right. */
  readonly started: Promise<void>;
  /** Resolves once there is a copy to serve. Rejects if a person must put something right first; the tries go on. */
  readonly copied: Promise<void>;
  readonly #parts: SessionParts;
  readonly #stop = new AbortController();
  readonly #started = deferred();
  readonly #copied = deferred();
  readonly #running: Promise<void>;
  #endHold: (() => void) | undefined;
  #session: Session | undefined;
  #reasonToCopy: string | undefined;
  /** In a row. Those that made a copy in vain are counted apart. */
  #failures = 0;
  #vainCopies = 0;
  #lastComplaint: string | undefined;

  /** Clients are kept out until there is a copy. */
  constructor(parts: Omit<SessionParts, 'status' | 'pace'>, pace: Partial<SessionParts['pace']> = {}) {
    this.#parts = { ...parts, status: this.status, pace: { ...DEFAULT_PACE, ...pace } };
    this.started = this.#started.promise;
    this.copied = this.#copied.promise;
    this.#endHold = parts.service.holdClients();
    parts.service.engine.listeners.add(this.#admitIfCopied);
    this.#admitIfCopied();
    this.#running = this.#run();
  }

  /** Must come before the service closes. */
  async close(): Promise<void> {
    this.#stop.abort();
    this.#session?.end();
    this.#parts.service.engine.listeners.delete(this.#admitIfCopied);
    this.#copied.reject(new Error('The server was closed before the tables were copied.'));
    await this.#running;
  }

  async #run(): Promise<void> {
    const { signal } = this.#stop;
    while (!signal.aborted) {
      const pauseMs = await this.#tryOnce();
      await sleep(pauseMs, undefined, { signal }).catch(() => undefined);
    }
    if (this.#parts.isTemporary) await this.#dropSource();
  }

  /** Returns how long to pause. */
  async #tryOnce(): Promise<number> {
    const { pace, service } = this.#parts;
    const copiesBefore = this.status.copies;
    let [hasCopied, streamingSince] = [false, Infinity];
    this.#session = new Session(this.#parts, (stage) => {
      hasCopied ||= stage === 'copying';
      if (stage === 'streaming') streamingSince = performance.now();
      this.#enter(stage);
    });
    const error = await this.#session.run(this.#reasonToCopy).catch((failure: unknown) => failure);
    this.status.isStreaming = this.status.isStandingBy = false;
    const isSteady = performance.now() - streamingSince > STEADY_MS;
    const isCopyUnfinished = hasCopied && this.status.copies === copiesBefore;
    const isLost = error instanceof SetupError && service.engine.tables.get(error.lostTable!)?.following !== undefined;
    // Later deletes may have made the tables fit, and only a copy can skip ahead to those.
    if (error instanceof CopyNeeded || isOverLimit(error)) this.#reasonToCopy = messageOf(error);
    // A slot that nobody will read makes Postgres keep its log, and a published table with no key cannot be updated.
    if (isLost || isCopyUnfinished || isOverLimit(error)) await this.#dropSource();
    if (!this.#stop.signal.aborted) this.#report(error);

    if (isSteady) this.#failures = this.#vainCopies = 0;
    const isCostly = hasCopied && (isOverLimit(error) || isCopyUnfinished) && !(error instanceof CopyNeeded);
    if (isCostly) return Math.min(pace.firstRetryMs * 4 ** this.#vainCopies++, pace.longestCopyRetryMs);
    return Math.min(pace.firstRetryMs * 2 ** this.#failures++, pace.longestRetryMs);
  }

  #enter(stage: Stage): void {
    const { status } = this;
    if (stage === 'standing by' && !status.isStandingBy)
      this.#parts.logger.info({}, 'Another server follows Postgres, and this one stands by');
    status.isStandingBy = false;
    status.isStreaming = stage === 'streaming';
    if (stage === 'standing by') status.standBy();
    if (stage === 'standing by' || stage === 'streaming') this.#reasonToCopy = this.#lastComplaint = undefined;
    this.#started.resolve();
    this.#admitIfCopied();
  }

  /** Errors of `pg` may hold the settings of the connection, so only their messages are passed on. */
  #report(error: unknown): void {
    const { logger } = this.#parts;
    if (error instanceof CopyNeeded || isStale(error))
      return logger.debug({ reason: messageOf(error) }, 'Starting over');
    const reason = reasonFor(error);
    if (needsPerson(error)) {
      const refusal = new Error(reason);
      const isAnswer = this.#started.reject(refusal);
      this.#copied.reject(refusal);
      if (isAnswer) return;
    }
    this.#started.resolve();
    if (reason === this.#lastComplaint) return;
    this.#lastComplaint = reason;
    logger[needsPerson(error) ? 'error' : 'warn']({ reason }, 'Cannot follow Postgres, and will keep trying');
  }

  /** A server that stands by with other tables in its list must not wait for them, or no rolling restart would end. */
  readonly #admitIfCopied = (): void => {
    const { service, options } = this.#parts;
    if (!this.#endHold) return;
    const hasCopy = (name: string): boolean => service.engine.tables.get(name)?.following?.layout !== undefined;
    if (!(this.status.isStandingBy ? service.engine.tableNames.some(hasCopy) : options.tables.every(hasCopy))) return;
    this.#endHold();
    this.#endHold = undefined;
    service.engine.listeners.delete(this.#admitIfCopied);
    this.#copied.resolve();
  };

  async #dropSource(): Promise<void> {
    const { service, options, logger } = this.#parts;
    const source = followingOf(service.engine)?.source;
    if (source === undefined) return;
    const done = new AbortController();
    const timer = setTimeout(() => done.abort(), TIDY_MS);
    try {
      await dropUnlessFollowed(await connect(options.url, done.signal, 'queries'), source);
    } catch (error) {
      logger.debug({ reason: messageOf(error) }, 'Could not tidy up in Postgres');
    } finally {
      clearTimeout(timer);
      done.abort();
    }
  }
}
