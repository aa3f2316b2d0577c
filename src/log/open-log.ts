import type { Engine } from '../engine/engine.js';
import type { Log } from './log.js';
import type { Logger } from './logger.js';
import { MemoryLog } from './memory-log.js';

/** Where commits are kept. With none of these, in memory alone. */
export interface StorageOptions {
  /** A directory that keeps the data across restarts. */
  readonly data?: string;
  /** A NATS JetStream cluster, shared with other servers. */
  readonly nats?: object;
}

export function openLog(engine: Engine, _options: StorageOptions, _logger: Logger): Promise<Log> {
  return Promise.resolve(new MemoryLog(engine));
}
