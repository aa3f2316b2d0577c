import { type RootDatabase, open } from 'lmdb';
import { FORMAT, checkFormat } from '../format/version.js';
import { StorageError, messageOf } from '../storage-error.js';
import { DirectoryLock } from './directory-lock.js';
import { isCutShort } from './is-cut-short.js';
import { FORMAT_KEY, LAST, SNAPSHOT_KEY, fromStoredChunk, logKey, snapshotKey } from './layout.js';

const KEYS_REMOVED_AT_ONCE = 2048;
const KEYS_COPIED_AT_ONCE = 256;

/** A transaction that failed. Unless it `isInDoubt`, nothing of it is on disk. */
export class WriteFailure extends Error {
  readonly isInDoubt: boolean;

  constructor(message: string, isInDoubt: boolean) {
    super(message);
    this.isInDoubt = isInDoubt;
  }
}

export function damaged(directory: string, reason: string): StorageError {
  return new StorageError(`The data in ${directory} is damaged (${reason}). Restore it from a backup.`);
}

/** Never beside a process that may be committing: see directory-lock.ts. */
export function openDatabase(directory: string, readOnly: boolean): RootDatabase<Buffer, Buffer> {
  return open({
    path: directory,
    noSubdir: false,
    readOnly,
    encoding: 'binary',
    keyEncoding: 'binary',
    // With this on, a transaction resolves before it is flushed.
    overlappingSync: false,
    // With this on, a failed transaction rejects a promise that nobody can handle.
    eventTurnBatching: false,
  });
}

/** The chunks of a log and its snapshots in LMDB. A write resolves once it is flushed to disk. */
export class DiskStore {
  readonly #database: RootDatabase<Buffer, Buffer>;
  readonly #lock: DirectoryLock;
  #lastWrite: Promise<unknown> = Promise.resolve();
  #doubt: WriteFailure | undefined;
  /** The next write raises the format. Until then, the release that made the store can still open it. */
  #isInEarlierFormat = false;

  /** No other process can open the store for writing until this one is closed. */
  static async open(directory: string): Promise<DiskStore> {
    const lock = await DirectoryLock.take(directory);
    try {
      return new DiskStore(await lock.guard(() => openDatabase(directory, false)), lock);
    } catch (error) {
      await lock.release();
      throw error;
    }
  }

  private constructor(database: RootDatabase<Buffer, Buffer>, lock: DirectoryLock) {
    this.#database = database;
    this.#lock = lock;
  }

  /** Marks a new store with its format, and refuses one that this release must not touch. */
  async claimFormat(directory: string): Promise<void> {
    if (isCutShort(this.#database, directory)) throw damaged(directory, 'data.mdb is cut short');
    const format = this.#database.get(FORMAT_KEY)?.toString();
    if (format !== undefined && /^[1-9]\d*$/.test(format)) {
      checkFormat(Number(format), directory);
      this.#isInEarlierFormat = Number(format) < FORMAT;
      return;
    }
    if (this.#database.getKeysCount({ start: Buffer.of(0), limit: 1 }) > 0) {
      throw new StorageError(
        `${directory} holds a database that is not Rowcast's, or half of a backup. Give another directory.`,
      );
    }
    await this.#write(() => this.#putFormat());
  }

  /** How many chunks of the log the snapshot stands for. 0 with no snapshot. */
  get snapshotPosition(): number {
    return Number(this.#database.get(SNAPSHOT_KEY)?.toString() ?? 0);
  }

  readSnapshot(position: number): Generator<Buffer> {
    return this.#read((index) => snapshotKey(position, index), 0);
  }

  readLog(position: number): Generator<Buffer> {
    return this.#read(logKey, position);
  }

  /** All of the chunks or none. */
  async append(position: number, chunks: readonly Buffer[]): Promise<void> {
    const put = (): void => chunks.forEach((chunk, at) => void this.#database.put(logKey(position + at), chunk));
    if (await this.#write(put, logKey(position))) return;
    throw (this.#doubt = new WriteFailure('another process has written to the directory', true));
  }

  async addToSnapshot(position: number, index: number, chunks: readonly Buffer[]): Promise<void> {
    await this.#write(() =>
      chunks.forEach((chunk, at) => void this.#database.put(snapshotKey(position, index + at), chunk)),
    );
  }

  async adoptSnapshot(position: number): Promise<void> {
    await this.#write(() => void this.#database.put(SNAPSHOT_KEY, Buffer.from(String(position))));
  }

  /** Removes what the current snapshot replaces, and any unfinished one. None may be under way. */
  async removeStale(): Promise<void> {
    const position = this.snapshotPosition;
    await this.#remove(snapshotKey(position + 1, 0), snapshotKey(LAST, 0));
    await this.#remove(snapshotKey(0, 0), snapshotKey(position, 0));
    await this.#remove(logKey(0), logKey(position));
  }

  /** The format goes in last, so that no server takes half a copy for a whole one. */
  async copyFrom(source: RootDatabase<Buffer, Buffer>, requireWhole?: () => Promise<void>): Promise<void> {
    let format: Buffer | undefined;
    const entries: { key: Buffer; value: Buffer }[] = [];
    const put = (): void => entries.splice(0).forEach(({ key, value }) => void this.#database.put(key, value));
    // A range is read in one transaction, however long that takes.
    for (const entry of source.getRange()) {
      if (FORMAT_KEY.equals(entry.key)) format = entry.value;
      else if (entries.push(entry) === KEYS_COPIED_AT_ONCE) await this.#write(put);
    }
    await requireWhole?.();
    if (format) entries.push({ key: FORMAT_KEY, value: format });
    await this.#write(put);
  }

  async close(): Promise<void> {
    await this.#lastWrite;
    await this.#database.close();
    await this.#lock.release();
  }

  #putFormat(): void {
    void this.#database.put(FORMAT_KEY, Buffer.from(String(FORMAT)));
  }

  *#read(keyOf: (index: number) => Buffer, from: number): Generator<Buffer> {
    let index = from;
    for (const { key, value } of this.#database.getRange({ start: keyOf(from), end: keyOf(LAST) })) {
      const expected = keyOf(index++);
      if (!expected.equals(key)) throw new Error(`${expected.toString()} is missing`);
      const chunk = fromStoredChunk(value);
      if (!chunk) throw new Error(`${expected.toString()} fails its checksum`);
      yield chunk;
    }
  }

  async #remove(start: Buffer, end: Buffer): Promise<void> {
    for (;;) {
      const keys = [...this.#database.getKeys({ start, end, limit: KEYS_REMOVED_AT_ONCE })];
      if (keys.length === 0) return;
      await this.#write(() => keys.forEach((key) => void this.#database.remove(key)));
    }
  }

  /** One transaction at a time, so that a failure belongs to one caller. False if `unlessKey` exists. */
  #write(change: () => void, unlessKey?: Buffer): Promise<boolean> {
    const fill = (): void => {
      if (this.#isInEarlierFormat) this.#putFormat();
      change();
    };
    const written = this.#lastWrite.then(async () => {
      if (this.#doubt) throw this.#doubt;
      try {
        const isWritten = await this.#lock.guard(() =>
          unlessKey ? this.#database.ifNoExists(unlessKey, fill) : this.#database.batch(fill),
        );
        if (isWritten) this.#isInEarlierFormat = false;
        return isWritten;
      } catch (error) {
        throw await this.#explain(error);
      }
    });
    this.#lastWrite = written.catch(() => undefined);
    return written;
  }

  async #explain(error: unknown): Promise<WriteFailure> {
    // lmdb rejects this with the cause, in the same turn as the transaction.
    const { commitError } = error as { commitError?: Promise<never> };
    const cause = await Promise.race([commitError, Promise.resolve(error)]).catch((reason: unknown) => reason);
    // After a colon, lmdb adds page numbers.
    const message = messageOf(cause).replace(/:.*/s, '');
    try {
      this.#database.resetReadTxn();
      this.#database.get(FORMAT_KEY);
      return new WriteFailure(message, false);
    } catch {
      // LMDB refuses even reads once the write that commits has failed, and only then may it have landed.
      return (this.#doubt = new WriteFailure(message, true));
    }
  }
}
