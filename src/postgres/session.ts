import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from 'pg';
import type { Logger } from '../log/logger.js';
import type { Service } from '../service/service.js';
import { connect } from './connect.js';
import { beginCopy, copyTable, holdStill } from './copy.js';
import { CopyNeeded } from './errors.js';
import { formatLsn, parseLsn } from './lsn.js';
import type { PostgresOptions } from './options.js';
import type { Pace } from './pace.js';
import { readersFor } from './rows/readers-for.js';
import type { RowReader } from './rows/row-reader.js';
import { checkServer } from './setup/check-server.js';
import { layoutOf } from './setup/layout.js';
import { type Publication, findPublication, publish, requirePublishable } from './setup/publication.js';
import { type SourceTable, readSourceTables, uniqueKeysOf } from './setup/source-tables.js';
import { canResumeFrom, dropOrphans, dropSource, tryLock } from './setup/source.js';
import type { Status } from './status.js';
import { LayoutGuard } from './stream/layout-guard.js';
import { streamChanges } from './stream/stream-changes.js';
import { TransactionReader } from './stream/transaction-reader.js';
import { Target, followingOf } from './target.js';

export interface SessionParts {
  readonly service: Service;
  readonly options: PostgresOptions;
  readonly isTemporary: boolean;
  readonly logger: Logger;
  readonly status: Status;
  readonly pace: Pace;
}

/** `checked`: nothing that is known so far stands in the way. */
export type Stage = 'checked' | 'standing by' | 'copying' | 'streaming';

/** What this server needs to follow, once it holds the lock. */
interface Lead {
  readonly queries: Client;
  readonly replication: Client;
  readonly target: Target;
  readonly tables: readonly SourceTable[];
  readonly readers: readonly RowReader[];
  /** The identity of the Postgres cluster, and its timeline. */
  readonly history: string;
}

/** One try at following: it connects, waits for the lock, copies unless it can resume, and streams until something fails. */
export class Session {
  readonly #parts: SessionParts;
  readonly #onStage: (stage: Stage) => void;
  readonly #ended = new AbortController();
  #target: Target | undefined;

  constructor(parts: SessionParts, onStage: (stage: Stage) => void) {
    this.#parts = parts;
    this.#onStage = onStage;
  }

  /** `reasonToCopy` rules out resuming, unless another server follows meanwhile. */
  async run(reasonToCopy: string | undefined): Promise<never> {
    try {
      const { lead, hasWaited } = await this.#takeLead();
      const found = await findPublication(lead.queries, lead.tables, lead.target.source);
      const reason = (hasWaited ? undefined : reasonToCopy) ?? (await this.#whyNotResume(lead, found));
      const publication = reason === undefined ? found! : await this.#copy(lead, reason);
      return await this.#stream(lead, publication);
    } finally {
      this.end();
      await this.#target?.settle();
    }
  }

  end(): void {
    this.#ended.abort();
  }

  async #takeLead(): Promise<{ lead: Lead; hasWaited: boolean }> {
    const { service, options, isTemporary, pace } = this.#parts;
    const { signal } = this.#ended;
    const newTarget = (): Target => new Target(service, options.tables, isTemporary);
    const queries = await connect(options.url, signal, 'queries');
    await checkServer(queries);
    let tables = await readSourceTables(queries, options.tables);
    await requirePublishable(queries, tables);
    const replication = await connect(options.url, signal, 'replication');
    while (!service.log.isReady) {
      this.#onStage('checked');
      await sleep(pace.firstRetryMs, undefined, { signal });
    }

    let [target, hasWaited] = [newTarget(), false];
    for (; !(service.log.isReady && (await tryLock(replication, target.source))); target = newTarget()) {
      hasWaited = true;
      this.#onStage('standing by');
      await sleep(pace.tickMs, undefined, { signal });
    }
    if (hasWaited) tables = await readSourceTables(queries, options.tables);
    this.#target = target;
    // This stores a new source's name before anything of that name is made, so no crash leaves a slot that nobody knows of.
    await target.claim(uniqueKeysOf(tables));
    this.#onStage('checked');
    const { rows } = await replication.query<{ systemid: string; timeline: string }>('IDENTIFY_SYSTEM');
    const history = `${rows[0]!.systemid} ${rows[0]!.timeline}`;
    return {
      lead: { queries, replication, target, tables, readers: readersFor(tables, this.#parts), history },
      hasWaited,
    };
  }

  async #whyNotResume(
    { queries, target, tables, history }: Lead,
    publication: Publication | undefined,
  ): Promise<string | undefined> {
    const { engine } = this.#parts.service;
    const layouts = tables.map(({ name }) => engine.tables.get(name)!.following!.layout);
    if (layouts.includes(undefined)) return 'a table has not been copied yet';
    if (!(await canResumeFrom(queries, target.source, target.position)))
      return 'the slot is gone, or lacks some of the changes';
    const layout = layoutOf(engine, history, tables, publication);
    return layouts.every((stored) => stored === layout) ? undefined : 'the tables have changed';
  }

  async #copy(lead: Lead, reason: string): Promise<Publication> {
    const { queries, replication, target, tables, readers, history } = lead;
    const { service, logger, status, pace } = this.#parts;
    this.#onStage('copying');
    logger.info({ reason, slot: target.source }, 'Copying the tables from Postgres');
    await dropSource(queries, target.source);
    await dropOrphans(queries);
    const publication = await publish(queries, tables, target.source);
    const layout = layoutOf(service.engine, history, tables, publication);

    let step: object = { waitingFor: 'the transactions under way in Postgres' };
    const report = (): void => logger.info({ ...step, rows: status.copiedRows }, 'Still copying');
    const progress = setInterval(report, pace.progressMs);
    try {
      const position = await beginCopy(replication, target.source, target.isTemporary);
      await holdStill(replication, tables);
      await this.#requireLayout(lead, layout);
      const list = target.newList();
      for (const reader of readers) {
        step = { table: reader.table.name };
        await copyTable(replication, reader, list, () => status.copiedRows++);
      }
      await replication.query('commit');
      step = { waitingFor: 'the rows to be stored' };
      await target.commit(position, { layout, changes: list.changes });
      status.startOver(position);
      status.copies++;
      logger.info({ rows: status.copiedRows }, 'Copied the tables from Postgres');
      return publication;
    } finally {
      clearInterval(progress);
      status.copiedRows = 0;
    }
  }

  async #stream(lead: Lead, { name: publication }: Publication): Promise<never> {
    const { replication, target, tables, readers } = lead;
    const { service, options, logger, status, pace } = this.#parts;
    const layout = followingOf(service.engine)!.layout!;
    const queries = await connect(options.url, this.#ended.signal, 'queries');
    const guard = new LayoutGuard(queries, tables, () => this.#requireLayout({ ...lead, queries }, layout));
    const onStart = (): void => {
      logger.info({ slot: target.source, position: formatLsn(target.position) }, 'Following Postgres');
      this.#onStage('streaming');
    };
    status.reach(target.position);
    const transactions = new TransactionReader(readers, target.newList);
    return Promise.race([
      streamChanges({ replication, publication, transactions, guard, target, status, pace, onStart }),
      this.#watch(lead, layout),
    ]);
  }

  /** Measures the lag, and looks for the changes that the stream does not tell of. */
  async #watch(lead: Lead, layout: string): Promise<never> {
    const { queries, target, tables } = lead;
    const { status, pace } = this.#parts;
    let keys = JSON.stringify(uniqueKeysOf(tables));
    for (let sinceLookMs = 0; ; sinceLookMs += pace.tickMs) {
      const { rows } = await queries.query<{ last: string }>('select pg_current_wal_flush_lsn() as last');
      status.mark(parseLsn(rows[0]!.last));
      if (sinceLookMs >= pace.catalogMs) {
        sinceLookMs = 0;
        const latest = uniqueKeysOf(await this.#requireLayout(lead, layout));
        if (JSON.stringify(latest) !== keys) await target.claim(latest);
        keys = JSON.stringify(latest);
      }
      await sleep(pace.tickMs, undefined, { signal: this.#ended.signal });
    }
  }

  /** Gives the tables as they are now. */
  async #requireLayout({ queries, target, history }: Lead, layout: string): Promise<SourceTable[]> {
    const { service, options } = this.#parts;
    const tables = await readSourceTables(queries, options.tables);
    const publication = await findPublication(queries, tables, target.source);
    if (layoutOf(service.engine, history, tables, publication) === layout) return tables;
    throw new CopyNeeded('the tables have changed');
  }
}
