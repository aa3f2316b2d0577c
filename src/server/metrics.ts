import { monitorEventLoopDelay } from 'node:perf_hooks';
import type { ExecutionResult } from 'graphql';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { FeedHub } from '../graphql/live/feed-hub.js';
import { committedAtOf } from '../graphql/serialise.js';
import type { Status } from '../postgres/status.js';
import type { Service } from '../service/service.js';
import type { Connections } from './transport/connections.js';

const LOOP_SAMPLE_MS = 10;

/** One server's Prometheus figures. They name no table, but count the rows of all, so a role may not read them. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #loopDelay = monitorEventLoopDelay({ resolution: LOOP_SAMPLE_MS });
  readonly #sendLatency: Histogram;
  readonly #service: Service;
  #commits = 0;
  #events = 0;
  readonly #onCommit = (): void => {
    this.#commits++;
  };

  constructor(service: Service, feeds: FeedHub, connections: Connections, postgres?: Status) {
    const { engine } = service;
    this.#service = service;
    engine.listeners.add(this.#onCommit);
    this.#loopDelay.enable();

    this.#gauge('rowcast_rows', 'Rows in all tables.', () =>
      [...engine.tables.values()].reduce((rows, { store }) => rows + store.count, 0),
    );
    this.#gauge('rowcast_tables', 'Tables.', () => engine.tables.size);
    this.#gauge('rowcast_version', 'The version that this server has applied.', () => engine.version);
    this.#counter('rowcast_commits_total', 'Commits applied since the start.', () => this.#commits);
    this.#gauge('rowcast_connections', 'Open WebSockets and HTTP requests.', () => connections.count);
    this.#gauge('rowcast_subscribers', 'Open subscriptions.', () => feeds.subscriberCount);
    this.#gauge('rowcast_feeds', 'Distinct subscriptions. Equal ones share a feed.', () => feeds.feedCount);
    this.#counter('rowcast_events_total', 'Subscription events sent.', () => this.#events);
    this.#gauge('rowcast_live_indexes', 'Indexes that a read or a subscription holds.', () => engine.indexes.heldCount);
    this.#gauge('rowcast_idle_indexes', 'Indexes kept in case they are read again.', () => engine.indexes.idleCount);
    this.#gauge('rowcast_memory_bytes', 'The estimated size of all rows and indexes.', () => service.memory.usedBytes);
    this.#gauge(
      'rowcast_memory_limit_bytes',
      'The size at which growth is refused.',
      () => service.limits.maxMemoryBytes,
    );
    this.#gauge(
      'rowcast_request_bytes',
      'The estimated size of the requests under way.',
      () => service.requests.usedBytes,
    );
    this.#gauge(
      'rowcast_answer_bytes',
      'The estimated size of the answers and events under way.',
      () => service.answers.usedBytes,
    );
    this.#gauge('process_resident_memory_bytes', 'Resident memory of the process.', () => process.memoryUsage.rss());
    this.#gauge(
      'rowcast_event_loop_delay_p99_seconds',
      'Event-loop delay since the last scrape, 99th percentile.',
      () => delaySeconds(this.#loopDelay.percentile(99)),
    );
    this.#gauge('rowcast_event_loop_delay_max_seconds', 'The longest event-loop delay since the last scrape.', () =>
      delaySeconds(this.#loopDelay.max),
    );
    if (postgres) this.#addPostgres(postgres);
    this.#sendLatency = new Histogram({
      name: 'rowcast_commit_to_send_seconds',
      help: 'From a commit to the sending of the event that shows it, throttling included.',
      buckets: [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10],
      registers: [this.#registry],
    });
  }

  get contentType(): string {
    return this.#registry.contentType;
  }

  noteSent(event: ExecutionResult): void {
    this.#events++;
    const committedAt = committedAtOf(event);
    if (committedAt !== undefined) this.#sendLatency.observe((performance.now() - committedAt) / 1000);
  }

  async text(): Promise<string> {
    const text = await this.#registry.metrics();
    this.#loopDelay.reset();
    return text;
  }

  close(): void {
    this.#loopDelay.disable();
    this.#service.engine.listeners.delete(this.#onCommit);
  }

  #addPostgres(status: Status): void {
    const prefix = 'rowcast_postgres';
    this.#gauge(`${prefix}_streaming`, '1 while this server follows Postgres.', () => Number(status.isStreaming));
    this.#gauge(`${prefix}_lag_seconds`, 'How long Postgres has been ahead, or out of reach.', () => status.lagSeconds);
    this.#gauge(`${prefix}_lag_bytes`, "How much of Postgres's log is still to come.", () => status.lagBytes);
    this.#counter(`${prefix}_transactions_total`, 'Transactions followed.', () => status.transactions);
    this.#counter(`${prefix}_copies_total`, 'Copies made of the followed tables.', () => status.copies);
    this.#gauge(`${prefix}_copied_rows`, 'Rows read for the copy under way.', () => status.copiedRows);
    this.#gauge(`${prefix}_inexact_columns`, 'Columns with a number kept as text.', () => status.inexactColumns.size);
  }

  #gauge(name: string, help: string, read: () => number): void {
    const gauge: Gauge = new Gauge({ name, help, registers: [], collect: () => gauge.set(read()) });
    this.#registry.registerMetric(gauge);
  }

  #counter(name: string, help: string, read: () => number): void {
    const collect = (): void => {
      counter.reset();
      counter.inc(read());
    };
    const counter: Counter = new Counter({ name, help, registers: [], collect });
    this.#registry.registerMetric(counter);
  }
}

/** Node measures the time between two samples, of which the interval itself is no delay. */
function delaySeconds(nanoseconds: number): number {
  return Math.max(0, nanoseconds / 1e9 - LOOP_SAMPLE_MS / 1000);
}
