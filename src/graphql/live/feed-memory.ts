import type { Lease } from '../../service/memory-pool.js';
import type { Caller } from '../context.js';

/** About what a subscription takes besides its request and its events, and what a feed does. */
const BYTES_PER_SUBSCRIBER = 2048;
export const BYTES_PER_FEED = 2048;

interface Shared {
  readonly key: string;
  readonly lease: Lease;
  subscribers: number;
}

const sharedByHub = new WeakMap<object, Map<string, Shared>>();

/**
 * Charges for a new subscriber, and returns what gives it the lease for what its feed keeps. Subscribers that
 * share a feed share that lease, and the last to leave or move to another feed releases it.
 */
export function feedMemory({ feeds, service, signal, requestMemory, answerMemory }: Caller): (key: string) => Lease {
  // A subscription stays, so unlike a small request it is refused when memory is short.
  requestMemory.resize(requestMemory.bytes + BYTES_PER_SUBSCRIBER, 0);
  if (!feeds.sharesWork || signal.aborted) return () => answerMemory;
  const sharedByKey = sharedByHub.get(feeds) ?? new Map<string, Shared>();
  sharedByHub.set(feeds, sharedByKey);
  let held: Shared | undefined;
  const leave = (): void => {
    if (!held || --held.subscribers > 0) return;
    held.lease.release();
    sharedByKey.delete(held.key);
  };
  signal.addEventListener('abort', leave);
  return (key) => {
    leave();
    held = sharedByKey.get(key) ?? { key, lease: service.answers.lease(), subscribers: 0 };
    sharedByKey.set(key, held);
    held.subscribers++;
    return held.lease;
  };
}
