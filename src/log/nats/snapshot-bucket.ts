import { createHash } from 'node:crypto';
import type { JetStreamManager } from '@nats-io/jetstream';
import { type ObjectStore, Objm } from '@nats-io/obj';
import { asBuffer, takeChunks, toChunks } from '../format/chunks.js';
import { messageOf } from '../storage-error.js';
import { runInTurns } from '../../scheduling/turns.js';
import { API_ERRORS, SuspectedFault, apiErrorOf } from './failures.js';
import { trimStream } from './log-stream.js';
import { readMessages } from './read-messages.js';

const CHUNK_BYTES = 128 * 1024;
const NAME = /^(\d+)-(\d+)$/;

export interface StoredSnapshot {
  readonly name: string;
  /** The position in the log that it stands for. */
  readonly position: number;
  /** The bucket's own last sequence number before the claim. Only earlier snapshots reach back that far. */
  readonly floor: number;
  readonly bytes: number;
  readonly chunkSubject: string;
  readonly digest: string;
}

/** A namespace's snapshots, in JetStream's object store. */
export class SnapshotBucket {
  readonly #name: string;
  readonly #streamName: string;
  readonly #manager: JetStreamManager;
  readonly #stallMs: number;

  constructor(manager: JetStreamManager, namespace: string, stallMs: number) {
    this.#name = `rowcast-${namespace}`;
    this.#streamName = `OBJ_${this.#name}`;
    this.#manager = manager;
    this.#stallMs = stallMs;
  }

  async prepare(replicas: number): Promise<void> {
    try {
      await new Objm(this.#manager.jetstream()).create(this.#name, { description: 'Rowcast snapshots', replicas });
      // `create` keeps quiet about some failures.
      await this.#manager.streams.info(this.#streamName);
    } catch (error) {
      if ((apiErrorOf(error) ?? API_ERRORS.noLeader) === API_ERRORS.noLeader) throw error;
      throw new SuspectedFault(
        `NATS cannot make the bucket ${this.#name} (${messageOf(error)}). Check JetStream's limits.`,
      );
    }
  }

  /** The floor for a snapshot that has yet to be claimed. */
  async floor(): Promise<number> {
    return (await this.#manager.streams.info(this.#streamName)).state.last_seq;
  }

  /** The latest snapshot up to position `most` that has all its chunks. The store's own listing can wait for ever. */
  async latest(most: number = Infinity): Promise<StoredSnapshot | undefined> {
    const { state } = await this.#manager.streams.info(this.#streamName, { subjects_filter: '>' });
    const counts = state.subjects ?? {};
    const prefix = `$O.${this.#name}.M.`;
    const names = Object.keys(counts)
      .filter((subject) => subject.startsWith(prefix))
      .map((subject) => Buffer.from(subject.slice(prefix.length), 'base64url').toString())
      .filter((name) => NAME.test(name) && parseInt(name) <= most)
      .toSorted((a, b) => parseInt(b) - parseInt(a));
    const store = await this.#open();
    for (const name of names) {
      const info = await store.info(name);
      const chunkSubject = `$O.${this.#name}.C.${info?.nuid}`;
      if (!info || info.deleted || (counts[chunkSubject] ?? 0) < info.chunks) continue;
      const [position, floor] = name.split('-').map(Number);
      return { name, position: position!, floor: floor!, bytes: info.size, chunkSubject, digest: info.digest };
    }
    return undefined;
  }

  /** Resolves to the snapshot's size. Nobody finds it until it is whole. */
  async save(position: number, floor: number, lines: Iterable<object>, stop: AbortSignal): Promise<number> {
    const chunks = toChunks(lines, CHUNK_BYTES);
    const body = new ReadableStream<Uint8Array>(
      {
        async pull(controller) {
          stop.throwIfAborted();
          const [chunk] = await runInTurns(takeChunks(chunks, 1));
          if (chunk) controller.enqueue(chunk);
          else controller.close();
        },
      },
      { highWaterMark: 0 },
    );
    const store = await this.#open();
    return (await store.put({ name: `${position}-${floor}` }, body, { timeout: this.#stallMs })).size;
  }

  /**
   * It throws at the end unless the chunks match their digest. The store's own `get` would hash in
   * JavaScript, and fetch everything into memory however slowly it is read.
   */
  async *read({ chunkSubject, bytes, digest }: StoredSnapshot, stop: AbortSignal): AsyncGenerator<Buffer> {
    const hash = createHash('sha256');
    const stalled = new AbortController();
    const timer = setTimeout(() => stalled.abort(), this.#stallMs);
    const ended = AbortSignal.any([stop, stalled.signal]);
    let bytesLeft = bytes;
    let position = 0;
    try {
      while (bytesLeft > 0 && !ended.aborted) {
        for await (const { data, seq } of readMessages(
          this.#manager,
          this.#streamName,
          position,
          ended,
          chunkSubject,
        )) {
          timer.refresh();
          position = seq;
          hash.update(data);
          yield asBuffer(data);
          if ((bytesLeft -= data.length) <= 0) break;
        }
      }
    } finally {
      clearTimeout(timer);
    }
    if (bytesLeft > 0) throw new Error('the snapshot stopped arriving');
    if (digest.replace(/=+$/, '') !== `SHA-256=${hash.digest('base64url')}`) {
      throw new SuspectedFault(
        `The latest snapshot in the NATS bucket ${this.#name} is damaged. Restore it from a backup.`,
      );
    }
  }

  /** Removes earlier snapshots, and the chunks of any that were never finished. */
  removeBefore({ floor }: StoredSnapshot): Promise<void> {
    return trimStream(this.#manager, this.#streamName, floor + 1);
  }

  #open(): Promise<ObjectStore> {
    return new Objm(this.#manager.jetstream()).open(this.#name, false);
  }
}
