import type { Socket } from 'node:net';
import { type Client, escapeIdentifier, escapeLiteral } from 'pg';
import { formatLsn } from '../lsn.js';
import type { Pace } from '../pace.js';
import type { ChangeList } from '../rows/change-list.js';
import type { Status } from '../status.js';
import type { Target } from '../target.js';
import type { LayoutGuard } from './layout-guard.js';
import { type Message, readMessage, statusMessage } from './messages.js';
import type { TransactionReader } from './transaction-reader.js';

/** Past these, Postgres waits until some are stored. */
const MOST_WAITING_TRANSACTIONS = 4096;
const MOST_WAITING_BYTES = 16 * 2 ** 20;

export interface StreamParts {
  readonly replication: Client;
  readonly publication: string;
  readonly transactions: TransactionReader;
  readonly guard: LayoutGuard;
  readonly target: Target;
  readonly status: Status;
  readonly pace: Pace;
  readonly onStart: () => void;
}

/** Commits each transaction after the target's position, until something fails or the connection is cut. */
export function streamChanges(parts: StreamParts): Promise<never> {
  return new Promise((_resolve, reject) => new ChangeStream(parts, reject).start());
}

class ChangeStream {
  readonly #parts: StreamParts;
  readonly #reject: (error: unknown) => void;
  /** Every transaction before this is on its way to the target. */
  #seen: bigint;
  /** The position of the last commit that is. */
  #sent: bigint;
  #xid = 0;
  #waiting = 0;
  #waitingBytes = 0;
  #lastCommitAt = performance.now();
  #lastHeardAt = performance.now();
  #bytesRead = 0;
  #owesReply = false;
  #hasEnded = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(parts: StreamParts, reject: (error: unknown) => void) {
    this.#parts = parts;
    this.#reject = reject;
    this.#seen = this.#sent = parts.target.position;
  }

  start(): void {
    const { replication, publication, target, pace } = this.#parts;
    replication.connection.once('replicationStart', () => {
      this.#timer = setInterval(() => this.#tick(), pace.tickMs);
      this.#parts.onStart();
    });
    replication.connection.on('copyData', ({ chunk }: { chunk: Buffer }) => {
      try {
        if (!this.#hasEnded) this.#take(readMessage(chunk));
      } catch (error) {
        this.#end(error);
      }
    });
    const options = `proto_version '1', publication_names ${escapeLiteral(escapeIdentifier(publication))}`;
    replication
      .query(`START_REPLICATION SLOT ${escapeIdentifier(target.source)} LOGICAL ${formatLsn(this.#seen)} (${options})`)
      .then(
        () => new Error('Postgres ended the stream'),
        (error: unknown) => error,
      )
      .then((error) => this.#end(error), this.#reject);
  }

  #take(message: Message): void {
    const { transactions } = this.#parts;
    if (message.type === 'keepalive') {
      if (!transactions.isInTransaction) this.#passOver(message.sentUpTo);
      // Postgres does not shut down until all that it has sent is acknowledged.
      if (message.wantsReply) this.#catchUpAndReply();
      return;
    }
    if (message.type === 'begin') this.#xid = message.xid;
    const list = transactions.read(message);
    if (message.type !== 'commit') return;
    if (list!.changes.length === 0) return this.#passOver(message.end);
    this.#seen = message.end;
    this.#commit(list!, this.#xid);
  }

  /** Postgres's log has nothing for the followed tables up to here. */
  #passOver(position: bigint): void {
    if (position > this.#seen) this.#seen = position;
    if (this.#waiting === 0) this.#parts.status.reach(this.#seen);
  }

  #commit({ changes, bytes }: Pick<ChangeList, 'changes' | 'bytes'>, xid?: number): void {
    const { guard, target, status } = this.#parts;
    const position = (this.#sent = this.#seen);
    this.#lastCommitAt = performance.now();
    this.#countWaiting(1, bytes);
    const stored = (): void => {
      this.#countWaiting(-1, -bytes);
      status.reach(this.#waiting === 0 ? this.#seen : position);
      if (xid !== undefined) status.transactions++;
      if (this.#owesReply && this.#waiting === 0) this.#catchUpAndReply();
    };
    guard
      .admit(xid)
      .then(() => (this.#hasEnded ? undefined : target.commit(position, { changes }).then(stored)))
      .catch((error: unknown) => this.#end(error));
  }

  #countWaiting(transactions: number, bytes: number): void {
    const socket = this.#parts.replication.connection.stream;
    this.#waiting += transactions;
    this.#waitingBytes += bytes;
    if (this.#waiting >= MOST_WAITING_TRANSACTIONS || this.#waitingBytes >= MOST_WAITING_BYTES) socket.pause();
    else if (socket.isPaused()) socket.resume();
  }

  #catchUpAndReply(): void {
    this.#storeIdlePosition();
    this.#owesReply = this.#waiting > 0;
    if (!this.#owesReply) this.#acknowledge(false);
  }

  /** A slot that is ahead of the stored position is how a restored backup is noticed, so even this is stored first. */
  #storeIdlePosition(): void {
    const { target } = this.#parts;
    if (!target.isTemporary && this.#seen > this.#sent && !this.#hasEnded) this.#commit({ changes: [], bytes: 0 });
  }

  #acknowledge(wantsReply: boolean): void {
    const { replication, target } = this.#parts;
    const position = target.isTemporary && this.#waiting === 0 ? this.#seen : target.storedPosition;
    const connection = replication.connection as unknown as { sendCopyFromChunk(chunk: Buffer): void };
    if (!this.#hasEnded) connection.sendCopyFromChunk(statusMessage(position, wantsReply));
  }

  #tick(): void {
    const { pace, replication } = this.#parts;
    const now = performance.now();
    const socket = replication.connection.stream as Socket;
    if (socket.isPaused() || socket.bytesRead > this.#bytesRead) this.#lastHeardAt = now;
    this.#bytesRead = socket.bytesRead;
    if (now - this.#lastHeardAt > pace.silenceMs) return this.#end(new Error('Postgres has stopped answering'));
    if (now - this.#lastCommitAt >= pace.idleMs) this.#storeIdlePosition();
    this.#acknowledge(true);
  }

  #end(error: unknown): void {
    this.#hasEnded = true;
    clearInterval(this.#timer);
    this.#reject(error);
  }
}
