import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from 'pg';
import type { SourceTable } from '../setup/source-tables.js';

/** Under load, the transactions of this long share a look. */
const LEAST_GAP_MS = 4;
/** A commit may itself be waiting for Rowcast, as a synchronous standby, so the wait for it must end. */
const MOST_LOOKS = 250;

/** The versions of the catalog's rows for the tables, their partitions and their enums. It takes no lock on them. */
const STAMP = `
  with recursive tree (oid) as (
    select unnest($1::oid[]) union all select inhrelid from tree join pg_inherits on inhparent = tree.oid
  ), versions as (
    select xmin, xmax from pg_class where oid = any (array(select oid from tree))
    union all select xmin, xmax from pg_attribute where attrelid = any ($1) and attnum > 0
    union all select xmin, xmax from pg_enum where enumtypid = any ($2::oid[])
  )
  select count(*) || ' ' || sum(xmin::text::int8) as stamp, bool_or(xmax::text <> '0') as "mayBeChanging",
    pg_current_snapshot()::text as snapshot
  from versions`;

interface Look {
  readonly stamp: string | null;
  readonly mayBeChanging: boolean | null;
  readonly snapshot: string;
}

/**
 * The stream has a transaction's rows, but not what it did to columns, enums or partitions. So that none
 * shows in part, each waits here until the catalog, as it is after that transaction, proves unchanged.
 */
export class LayoutGuard {
  readonly #client: Client;
  readonly #oids: number[][];
  readonly #requireLayout: () => Promise<unknown>;
  #stamp: Look['stamp'] | undefined;
  #lookedAt = -Infinity;
  /** The transactions that `#last` is for, until its look begins. */
  #gathering: number[] | undefined;
  #last: Promise<void> = Promise.resolve();

  /** `requireLayout` is the full and slower check, which throws if a copy is needed. */
  constructor(client: Client, tables: readonly SourceTable[], requireLayout: () => Promise<unknown>) {
    const types = tables.flatMap(({ streamed }) => streamed.flatMap(({ type }) => type));
    this.#client = client;
    this.#oids = [tables, types.filter(({ labels }) => labels !== null)].map((list) => list.map(({ oid }) => oid));
    this.#requireLayout = requireLayout;
  }

  /** Resolves in the order of the calls. With no transaction, it only waits its turn. After one refusal, all are refused. */
  admit(xid: number | undefined): Promise<void> {
    if (xid === undefined) return this.#last;
    if (!this.#gathering) {
      const xids = (this.#gathering = []);
      this.#last = this.#last.then(() => this.#check(xids));
    }
    this.#gathering.push(xid);
    return this.#last;
  }

  async #check(xids: readonly number[]): Promise<void> {
    let look: Look;
    let looks = 0;
    // Postgres sends a transaction a moment before its queries can see it.
    do look = await this.#look(xids);
    while (look.mayBeChanging && !seesAll(look.snapshot, xids) && ++looks < MOST_LOOKS);
    if (look.stamp !== this.#stamp) await this.#requireLayout();
    this.#stamp = look.stamp;
  }

  async #look(xids: readonly number[]): Promise<Look> {
    await sleepUntil(this.#lookedAt + LEAST_GAP_MS);
    if (this.#gathering === xids) this.#gathering = undefined;
    this.#lookedAt = performance.now();
    return (await this.#client.query<Look>({ name: 'stamp', text: STAMP, values: this.#oids })).rows[0]!;
  }
}

async function sleepUntil(time: number): Promise<void> {
  const rest = time - performance.now();
  if (rest > 0) await sleep(rest);
}

/** A snapshot is `first:next:running,…` in ids of 64 bits. The stream has their lower 32, which wrap around. */
function seesAll(snapshot: string, xids: readonly number[]): boolean {
  const [, next, ...running] = snapshot.match(/\d+/g)!.map((id) => Number(BigInt.asUintN(32, BigInt(id))));
  return xids.every((xid) => ((xid - next!) | 0) < 0 && !running.includes(xid));
}
