import { setTimeout as sleep } from 'node:timers/promises';
import { RowcastError } from '../engine/errors.js';
import type { Columns, Row } from '../engine/values/json.js';
import type { Write } from '../library/database.js';
import type { Logger } from '../log/logger.js';
import { FULL_RIGHTS } from '../service/rights.js';
import type { Service } from '../service/service.js';

/** The dashboard knows this name, and labels the table. */
const TABLE = 'generated-demo';
/** Only rows with this mark tick, so a user's own rows are safe even in a table of the same name. */
const MARK = { column: 'source', eq: 'generated' } as const;
const ROW_COUNT = 100_000;
const TICK_MS = 250;
const TRADES_PER_TICK = 250;

const NAME_STARTS = 'Al Bel Cor Dun El Fen Gal Hal Is Jor Kel Lum Mar Nor Or Pel Quin Ros Sol Tam Ul Ver'.split(' ');
const NAME_ENDS = 'adia anto avon baro dex enta idian imar ivo lith mora oria osk quay tane ura vale wick'.split(' ');
const COUNTRIES = 'Japan Germany Brazil India Canada France Kenya Mexico Norway Australia Chile Spain'.split(' ');
const INDUSTRIES = 'Software Energy Banking Health Retail Shipping Mining Media Farming Aviation'.split(' ');
const NAME_KINDS = 'Group Holdings Works Partners Labs Union Trading'.split(' ');

/** Adds a table of made-up share prices, unless one of its name exists, and trades in it until `stopping`. */
export async function startDemo(service: Service, stopping: AbortSignal, logger: Logger): Promise<void> {
  if (!service.engine.tables.has(TABLE)) {
    const rowIds = Array.from({ length: ROW_COUNT }, (_, position) => symbolAt(position));
    const rows = rowIds.map((_, position) => makeShare(position));
    // Another server of a cluster may be making the table at the same moment.
    await service.commit({ type: 'putRows', table: TABLE, rowIds, rows, onlyIfNew: true }, FULL_RIGHTS);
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

function makeShare(position: number): Columns {
  const price = toCents(5 + 600 * Math.random() ** 2);
  return {
    company: `${pick(NAME_STARTS)}${pick(NAME_ENDS)} ${pick(NAME_KINDS)}`,
    country: pick(COUNTRIES, 1.4),
    industry: pick(INDUSTRIES, 1.5),
    move: toCents((Math.random() - 0.5) * price * 0.04),
    price,
    [MARK.column]: MARK.eq,
    volume: Math.round(((1 + Math.random()) * 1e6) / Math.sqrt(position + 500)),
  };
}

/** Four letters. The multiplier shares no factor with 26, so no two positions get the same ones. */
function symbolAt(position: number): string {
  const code = ((position + 1) * 282_427) % 26 ** 4;
  return String.fromCharCode(...[3, 2, 1, 0].map((place) => 65 + (Math.floor(code / 26 ** place) % 26)));
}

/** A position below `count`. The higher `skew` is above 1, the likelier the first ones are. */
function favourFirst(count: number, skew: number): number {
  return Math.floor(count * Math.random() ** skew);
}

function pick(words: readonly string[], skew: number = 1): string {
  return words[favourFirst(words.length, skew)]!;
}

function toCents(amount: number): number {
  return Math.round(amount * 100) / 100;
}
