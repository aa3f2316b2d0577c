import { AckPolicy, type ConsumerMessages, DeliverPolicy, type JetStreamManager, type JsMsg } from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';

const PREFETCHED_MESSAGES = 128;
const HEARTBEAT_MS = 1000;

/**
 * A stream's messages after `position`, until `stop` aborts or delivery fails in any way. The caller then
 * asks again. The client's ordered consumer would skip over a trim in silence.
 */
export async function* readMessages(
  manager: JetStreamManager,
  stream: string,
  position: number,
  stop: AbortSignal,
  subject?: string,
): AsyncGenerator<JsMsg> {
  const info = await manager.consumers.add(stream, {
    deliver_policy: DeliverPolicy.StartSequence,
    opt_start_seq: position + 1,
    filter_subject: subject,
    ack_policy: AckPolicy.None,
    num_replicas: 1,
    mem_storage: true,
    inactive_threshold: nanos(30_000),
  });
  const messages = await manager.jetstream().consumers.getConsumerFromInfo(info).consume({
    max_messages: PREFETCHED_MESSAGES,
    expires: 10_000,
    idle_heartbeat: HEARTBEAT_MS,
    abort_on_missing_resource: true,
  });
  const end = (): void => messages.stop();
  stop.addEventListener('abort', end);
  void stopOnSilence(messages);
  try {
    if (stop.aborted) return;
    let delivered = 0;
    for await (const message of messages) {
      if (stop.aborted || message.info.deliverySequence !== ++delivered) return;
      yield message;
    }
  } finally {
    stop.removeEventListener('abort', end);
    end();
    // If this fails, NATS removes the consumer once it has been idle.
    manager.consumers.delete(stream, info.name).catch(() => undefined);
  }
}

async function stopOnSilence(messages: ConsumerMessages): Promise<void> {
  for await (const { type } of messages.status()) {
    if (type === 'heartbeats_missed' || type === 'no_responders') messages.stop();
  }
}
