import {
  DiscardPolicy,
  type JetStreamClient,
  type JetStreamManager,
  type JsMsg,
  RetentionPolicy,
  StorageType,
  type StreamConfig,
  type StreamState,
} from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { FORMAT, checkFormat } from '../format/version.js';
import { StorageError, messageOf } from '../storage-error.js';
import { API_ERRORS, SuspectedFault, apiErrorOf } from './failures.js';
import { MOST_HEAD_BYTES, decodeMessage } from './message.js';
import { readMessages } from './read-messages.js';

/** So that all the messages which a reader fetches ahead stay under the 64 MB at which NATS drops it. */
const MOST_PART_BYTES = 256 * 1024;

/** The position of the first message that the stream still has, and the last position that it has given out. */
export interface Bounds {
  readonly first: number;
  readonly last: number;
  readonly hasGaps: boolean;
}

/** A namespace's JetStream stream. A position is a message's sequence number, and 0 is before the first. */
export class LogStream {
  readonly name: string;
  readonly #subject: string;
  readonly #connection: NatsConnection;
  readonly #manager: JetStreamManager;
  readonly #client: JetStreamClient;

  constructor(connection: NatsConnection, manager: JetStreamManager, namespace: string) {
    this.name = `rowcast-${namespace}`;
    this.#subject = `rowcast.${namespace}.log`;
    this.#connection = connection;
    this.#manager = manager;
    this.#client = manager.jetstream();
  }

  get partBytes(): number {
    return Math.min(MOST_PART_BYTES, (this.#connection.info?.max_payload ?? Infinity) - MOST_HEAD_BYTES);
  }

  /** Makes the stream unless it exists, and checks that it is fit for a log. Resolves to its replica count. */
  async prepare(replicas: number | undefined): Promise<number> {
    const { config } = await this.#manager.streams.info(this.name).catch((error: unknown) => {
      if (apiErrorOf(error) !== API_ERRORS.streamNotFound) throw error;
      return this.#create(replicas ?? (this.#connection.info?.cluster ? 3 : 1));
    });
    const format = /^Rowcast log, format (\d+)$/.exec(config.description ?? '')?.[1];
    if (!format) throw new StorageError(`The NATS stream ${this.name} is not a Rowcast log. Pick another namespace.`);
    checkFormat(Number(format), `The NATS stream ${this.name}`);
    if (dropsMessages(config)) {
      throw new StorageError(
        `The NATS stream ${this.name} is set to drop old messages, which would lose commits. Remove its limits: Rowcast trims it.`,
      );
    }
    return config.num_replicas;
  }

  async bounds(): Promise<Bounds> {
    try {
      return boundsOf((await this.#manager.streams.info(this.name)).state);
    } catch (error) {
      if (apiErrorOf(error) !== API_ERRORS.streamNotFound) throw error;
      throw new SuspectedFault(
        `The NATS stream ${this.name} is gone. Restore it, or restart this server to begin with no data.`,
      );
    }
  }

  /** Resolves to the message's position, once a quorum has it. */
  async publish(message: Buffer): Promise<number> {
    return (await this.#client.publish(this.#subject, message)).seq;
  }

  async markAt(position: number): Promise<string | undefined> {
    const message = await this.#manager.streams.getMessage(this.name, { seq: position });
    return message ? decodeMessage(message.data).mark : undefined;
  }

  /** The position of the first message after `position`, as the stream's leader has it. */
  async nextAfter(position: number): Promise<number | undefined> {
    const request = { seq: position + 1, next_by_subj: this.#subject };
    return (await this.#manager.streams.getMessage(this.name, request))?.seq;
  }

  /** The position of the last message, which a gap may follow. */
  async lastMessageIn({ first, last, hasGaps }: Bounds): Promise<number> {
    if (!hasGaps) return last;
    let [low, high] = [first, last];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      const next = await this.nextAfter(middle);
      if (next === undefined) high = middle;
      else low = next;
    }
    return low;
  }

  /** Whether a gap can be NATS's own doing: it counts one, nobody can delete a message, and it knows of no damage. */
  async mayHaveHarmlessGaps(): Promise<boolean> {
    const { config, state } = await this.#manager.streams.info(this.name);
    return boundsOf(state).hasGaps && config.deny_delete && !state.lost;
  }

  /** The messages after `position`, until `stop` aborts or delivery fails. */
  messagesAfter(position: number, stop: AbortSignal): AsyncGenerator<JsMsg> {
    return readMessages(this.#manager, this.name, position, stop);
  }

  async #create(replicas: number): Promise<{ config: StreamConfig }> {
    try {
      return await this.#manager.streams.add({
        name: this.name,
        description: `Rowcast log, format ${FORMAT}`,
        subjects: [this.#subject],
        storage: StorageType.File,
        num_replicas: replicas,
        discard: DiscardPolicy.New,
        deny_delete: true,
      });
    } catch (error) {
      const code = apiErrorOf(error);
      if (code === undefined || code === API_ERRORS.noLeader) throw error;
      const Fault = code === API_ERRORS.notClustered ? StorageError : SuspectedFault;
      throw new Fault(
        `NATS cannot make the stream ${this.name} with ${replicas} replicas (${messageOf(error)}). Check --nats-replicas, and JetStream's limits.`,
      );
    }
  }
}

/** Removes a stream's messages before `position`. */
export async function trimStream(manager: JetStreamManager, name: string, position: number): Promise<void> {
  const { state } = await manager.streams.info(name);
  // To NATS, a position of 1 or less can mean everything.
  if (position > Math.max(1, state.first_seq) && position <= state.last_seq) {
    await manager.streams.purge(name, { seq: position });
  }
}

function boundsOf({ first_seq, last_seq: last, messages }: StreamState): Bounds {
  const first = Math.max(1, first_seq);
  return { first, last, hasGaps: messages <= last - first };
}

function dropsMessages(config: StreamConfig): boolean {
  if (config.retention !== RetentionPolicy.Limits || config.max_age > 0 || config.max_msgs_per_subject > 0) return true;
  return config.discard === DiscardPolicy.Old && (config.max_msgs > 0 || config.max_bytes > 0);
}
