import { checkString } from '../engine/arguments.js';
import type { Engine } from '../engine/engine.js';
import { badInput } from '../engine/errors.js';
import type { Log } from './log.js';
import type { Logger } from './logger.js';
import { MemoryLog } from './memory-log.js';
import { type NatsOptions, checkNatsOptions } from './nats-options.js';
import { DEFAULT_TUNING, type Tuning } from './tuning.js';

/** Where commits are kept. With none of these, in memory alone. */
export interface StorageOptions {
  /** A directory that keeps the data across restarts. It is made if need be. */
  readonly data?: string;
  /** A NATS JetStream cluster, shared with other servers. */
  readonly nats?: NatsOptions;
}

/** With `nats`, this resolves before the log has `loaded`. A mode loads only the packages that it needs. */
export async function openLog(
  engine: Engine,
  { data, nats }: StorageOptions,
  logger: Logger,
  tuning: Tuning = DEFAULT_TUNING,
): Promise<Log> {
  if (data !== undefined && nats !== undefined) {
    throw badInput('data cannot go with nats, since JetStream then keeps the data. Give one of them.');
  }
  if (data !== undefined) {
    if (checkString(data, 'data') === '') throw badInput('data is empty. Give a directory, or leave it out.');
    const { openDiskLog } = await import('./disk/open-disk-log.js');
    return openDiskLog(engine, data, logger, tuning);
  }
  if (nats !== undefined) {
    checkNatsOptions(nats);
    const { openNatsLog } = await import('./nats/nats-log.js');
    return openNatsLog(engine, nats, logger, tuning);
  }
  return new MemoryLog(engine);
}
