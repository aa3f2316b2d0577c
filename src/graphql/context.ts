import type { ExecutionArgs } from 'graphql';
import type { Rights } from '../service/rights.js';
import type { Service } from '../service/service.js';
import type { FeedHub } from './live/feed-hub.js';
import type { Reads } from './reads.js';

/** What a transport knows about an operation before it runs. */
export interface Caller {
  readonly service: Service;
  readonly feeds: FeedHub;
  readonly rights: Rights;
  /** Aborted when the client leaves. */
  readonly signal: AbortSignal;
}

/** The GraphQL context. Plugins add their own keys beside these. */
export interface Context {
  readonly rowcast: Caller & {
    /** The operation that is running. */
    operation: ExecutionArgs;
    /** Replaced for each pass over the operation. */
    reads: Reads;
  };
}
