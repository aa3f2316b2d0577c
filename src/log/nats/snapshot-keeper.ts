import { randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from '../logger.js';
import type { SnapshotSchedule } from '../snapshot-schedule.js';
import type { Tuning } from '../tuning.js';
import { reasonOf } from './failures.js';
import { encodeMessage } from './message.js';
import type { Namespace } from './namespace.js';
import type { Capture, Replica } from './replica.js';
import type { StoredSnapshot } from './snapshot-bucket.js';

/**
 * Saves snapshots and trims the log. Every server does both, so none is special: when a snapshot is
 * due they all claim it in the log, and the first claim makes it no longer due.
 */
export class SnapshotKeeper {
  readonly #namespace: Namespace;
  readonly #replica: Replica;
  readonly #schedule: SnapshotSchedule;
  readonly #logger: Logger;
  readonly #stop: AbortSignal;
  readonly #tuning: Tuning;
  #claim: { id: string; floor: number } | undefined;
  /** A claim can be lost on its way, so the wait for it ends. */
  #nextClaimAt = 0;
  #saving: Promise<void> | undefined;

  constructor(
    namespace: Namespace,
    replica: Replica,
    schedule: SnapshotSchedule,
    logger: Logger,
    stop: AbortSignal,
    tuning: Tuning,
  ) {
    this.#namespace = namespace;
    this.#replica = replica;
    this.#schedule = schedule;
    this.#logger = logger;
    this.#stop = stop;
    this.#tuning = tuning;
    replica.onClaim = (id) => this.#onClaim(id);
  }

  claimIfDue(): void {
    if (this.#saving || performance.now() < this.#nextClaimAt || !this.#schedule.isDue) return;
    this.#nextClaimAt = performance.now() + this.#tuning.stallMs;
    this.#sendClaim().catch((error: unknown) => this.#warn(error, 'Could not begin a snapshot'));
  }

  /** Each round trims to the snapshot that was the latest in the round before, so that one has had time to reach the disks. */
  async trimUntilStopped(isInStep: () => boolean): Promise<void> {
    const { bucket } = this.#namespace;
    let earlier: StoredSnapshot | undefined;
    while (!this.#stop.aborted) {
      try {
        const settled = earlier && (await bucket.latest(Math.min(earlier.position, this.#replica.position)));
        if (settled && settled.name === earlier?.name && isInStep()) await this.#namespace.trimTo(settled);
        earlier = await bucket.latest();
      } catch (error) {
        this.#warn(error, 'Could not trim the log');
      }
      await delay(this.#tuning.trimDelayMs, undefined, { signal: this.#stop }).catch(() => undefined);
    }
  }

  /** After `stop`, a snapshot that is under way is given up. */
  async close(): Promise<void> {
    await this.#saving;
  }

  async #sendClaim(): Promise<void> {
    const { bucket, stream } = this.#namespace;
    // The latest snapshot may be another server's, and larger than this one knows.
    this.#schedule.snapshotBytes = (await bucket.latest())?.bytes ?? 0;
    const floor = await bucket.floor();
    if (!this.#schedule.isDue || this.#stop.aborted) {
      this.#nextClaimAt = 0;
      return;
    }
    this.#claim = { id: randomUUID(), floor };
    await stream.publish(encodeMessage({ type: 'claim', claim: this.#claim.id }));
  }

  #onClaim(id: string): void {
    const { isDue } = this.#schedule;
    this.#schedule.restart();
    if (id !== this.#claim?.id) return;
    this.#nextClaimAt = 0;
    if (!isDue || this.#saving) return;
    this.#saving = this.#save(this.#replica.capture(), this.#claim.floor).finally(() => (this.#saving = undefined));
  }

  async #save(capture: Capture, floor: number): Promise<void> {
    try {
      const bytes = await this.#namespace.bucket.save(capture.position, floor, capture.lines, this.#stop);
      this.#schedule.snapshotBytes = bytes;
      this.#logger.info({ version: capture.version, bytes }, 'Saved a snapshot');
    } catch (error) {
      this.#warn(error, 'Could not save a snapshot');
    } finally {
      capture.release();
    }
  }

  #warn(error: unknown, message: string): void {
    if (!this.#stop.aborted) this.#logger.warn({ reason: reasonOf(error) }, message);
  }
}
