import { setTimeout as sleep } from 'node:timers/promises';
import { RowcastError } from '../engine/errors.js';
import type { Row } from '../engine/values/json.js';
import type { Write } from '../library/database.js';
import type { Logger } from '../log/logger.js';
import { FULL_RIGHTS } from '../service/rights.js';
import type { Service } from '../service/service.js';
import {
  COMPANIES,
  DEFINITIONS,
  MARK,
  ROW_COUNT,
  TABLE,
  favourFirst,
  makeCompanies,
  makeShares,
  symbolAt,
  toCents,
} from './demo-data.js';

const TICK_MS = 250;
const TRADES_PER_TICK = 250;

/** Adds made-up shares and their companies, unless a table of either name exists, and trades until `stopping`. */
export async function startDemo(service: Service, stopping: AbortSignal, logger: Logger): Promise<void> {
  const [shares, companies] = [TABLE, COMPANIES].map((table) => service.engine.tables.get(table));
  // Another server of a cluster may be making the tables at the same moment, or a start may have been cut short.
  const isBegun = shares?.definition.links?.some(({ parent }) => parent === COMPANIES);
  if (shares?.isBlank !== false && (isBegun || companies?.isBlank !== false)) {
    await service.commit(service.commands.define(DEFINITIONS), FULL_RIGHTS);
    await service.commit({ type: 'putRows', table: COMPANIES, ...makeCompanies(), onlyIfNew: true }, FULL_RIGHTS);
    await service.commit({ type: 'putRows', table: TABLE, ...makeShares(), onlyIfNew: true }, FULL_RIGHTS);
  }
  if (makeTrades(service).length === 0) {
    logger.warn({ table: TABLE }, 'This table holds no generated rows, so the demo leaves it alone');
    return;
  }
  logger.info({ table: TABLE }, 'The demo table holds generated data');
  void tickUntil(stopping, service, logger);
}

async function tickUntil(stopping: AbortSignal, service: Service, logger: Logger): Promise<void> {
  let wasRefused = false;
  while (!stopping.aborted) {
    try {
      await sleep(TICK_MS, undefined, { signal: stopping });
      const trades = makeTrades(service);
      if (trades.length > 0) await service.commit(service.commands.transact(trades), FULL_RIGHTS);
      wasRefused = false;
    } catch (error) {
      const lostToUser = error instanceof RowcastError && error.code === 'CONFLICT';
      if (stopping.aborted || lostToUser) continue;
      if (!wasRefused) logger.warn({ err: error }, 'The demo could not write, and keeps trying');
      wasRefused = true;
    }
  }
}

function makeTrades({ engine }: Service): Write[] {
  const positions = new Set(Array.from({ length: TRADES_PER_TICK }, () => favourFirst(ROW_COUNT, 2)));
  return [...positions].flatMap((position) => trade(engine.row(TABLE, symbolAt(position))) ?? []);
}

/** Goes on from the row's present figures, and only if they still stand, so it undoes no one's edit. */
function trade(row: Row | null): Write | undefined {
  if (row?.columns[MARK.column] !== MARK.eq) return undefined;
  const { price, move, volume } = row.columns;
  if (typeof price !== 'number' || typeof move !== 'number' || typeof volume !== 'number') return undefined;
  // Pulled toward the opening price, so that prices stay plausible however long the demo runs.
  const step = toCents((Math.random() - 0.5) * price * 0.01 - move * 0.02);
  const set = { price: toCents(price + step), move: toCents(move + step), volume: volume + 1 + favourFirst(900, 2) };
  if (!Object.values(set).every(Number.isFinite)) return undefined;
  const figures = Object.entries({ price, move, volume }).map(([column, eq]) => ({ column, eq }));
  return { table: TABLE, rowId: row.rowId, set, if: { and: [MARK, ...figures] } };
}
