import type { JetStreamManager } from '@nats-io/jetstream';

const REFRESH_MS = 1000;
/** More than servers can write between two looks at the account. */
const TIGHT_BYTES = 256 * 2 ** 20;
/** More than JetStream keeps beside a message. */
const OVERHEAD_BYTES = 256;

/**
 * How much the NATS account may still store. Past its limit, nats-server 2.9 stores a message, may deliver
 * it, and only then removes it. So near the limit, writers look before they send, and readers before they apply.
 */
export class AccountSpace {
  /** Picks the tier, in an account that has limits for each count of replicas. */
  replicas = 1;
  readonly #manager: JetStreamManager;
  #freeBytes = Infinity;
  #askedAt = -Infinity;

  constructor(manager: JetStreamManager) {
    this.#manager = manager;
  }

  /** By the last answer from NATS, so that an account with space to spare never waits for one. */
  get isTight(): boolean {
    if (performance.now() - this.#askedAt >= REFRESH_MS) void this.refresh();
    return this.#freeBytes < TIGHT_BYTES;
  }

  /** False only if NATS says now that the message would not fit. */
  async fits(message: Buffer): Promise<boolean> {
    return !this.isTight || !(await this.refresh()) || message.length + OVERHEAD_BYTES <= this.#freeBytes;
  }

  /** Resolves to whether NATS answered. */
  async refresh(): Promise<boolean> {
    this.#askedAt = performance.now();
    const account = await this.#manager.getAccountInfo().catch(() => undefined);
    if (!account) return false;
    const { limits, storage } = account.tiers?.[`R${this.replicas}` as 'R1'] ?? account;
    this.#freeBytes = limits.max_storage > 0 ? limits.max_storage - storage : Infinity;
    return true;
  }
}
