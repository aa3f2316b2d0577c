import { setTimeout as delay } from 'node:timers/promises';
import type { LogStream } from './log-stream.js';
import { encodeMessage } from './message.js';
import type { Replica } from './replica.js';

/**
 * Frees the parts that a dead writer has left in every server's memory. That goes through the log,
 * so that all servers drop the same entries, whatever their clocks say.
 */
export async function abandonStalledEntries(
  stream: LogStream,
  replica: Replica,
  patienceMs: number,
  stop: AbortSignal,
): Promise<void> {
  let earlier: Buffer[] = [];
  while (!stop.aborted) {
    const messages = replica.awaitedParts.map((head) => encodeMessage(head));
    for (const message of messages) {
      // If this fails, the next round sends it again.
      if (earlier.some((other) => other.equals(message))) await stream.publish(message).catch(() => undefined);
    }
    earlier = messages;
    await delay(patienceMs, undefined, { signal: stop }).catch(() => undefined);
  }
}
