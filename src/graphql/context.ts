import type { OperationTypeNode } from 'graphql';
import type { Lease } from '../service/memory-pool.js';
import type { Rights } from '../service/rights.js';
import type { Service } from '../service/service.js';
import type { FeedHub } from './live/feed-hub.js';

/** What a transport knows about an operation before it runs. The transport releases both leases. */
export interface Caller {
  readonly service: Service;
  readonly feeds: FeedHub;
  readonly rights: Rights;
  /** Aborted when the client leaves. */
  readonly signal: AbortSignal;
  /** What the request takes: its bytes, its parsed variables and its document. */
  readonly requestMemory: Lease;
  readonly answerMemory: Lease;
  /** Called as the first resolver is about to run. From then on, no later write can overtake this one. */
  readonly onStart?: (kind: OperationTypeNode) => void;
}

/** The GraphQL context, as plugins see it. They add their own keys beside this one. */
export interface Context {
  readonly rowcast: Caller;
}
