// One measurement, in a process of its own: `node measure.js TASK STORAGE_AS_JSON ROWS`. It prints JSON.
import { Engine } from '../../dist/engine/engine.js';
import { openLog } from '../../dist/log/open-log.js';
import { DEFAULT_TUNING } from '../../dist/log/tuning.js';

const WARM_UP_MS = 500;
const MEASURE_MS = 2000;
const MANY_WRITERS = 256;
const LONGEST_SNAPSHOT_MS = 120_000;

const [task, storageJson, rowCountText] = process.argv.slice(2);
const rowCount = Number(rowCountText);
const engine = new Engine();
let onSnapshot = () => {};
const quiet = () => {};
const complain = (facts, message) => console.error(message, facts);
const logger = {
  debug: quiet,
  info: (_facts, message) => message === 'Saved a snapshot' && onSnapshot(),
  warn: quiet,
  error: complain,
};

async function open(tuning) {
  const log = await openLog(engine, JSON.parse(storageJson), logger, { ...DEFAULT_TUNING, ...tuning });
  await log.loaded;
  return log;
}

const AIRPORTS = Array.from({ length: 200 }, (_, at) => (at * 131 + 1296).toString(36).toUpperCase());

/** A row like those of a table of flights. */
function flight(at) {
  const mixed = Math.imul(at, 0x9e3779b1) >>> 0;
  return {
    time: 978_307_200_000 + at * 15_000,
    delay: (mixed % 300) - 60,
    distance: mixed % 2700,
    origin: AIRPORTS[mixed % 199],
    destination: AIRPORTS[mixed % 197],
  };
}

function allRows() {
  const rows = Array.from({ length: rowCount }, (_, at) => flight(at));
  return { type: 'putRows', table: 'flights', rowIds: rows.map((_, at) => `f${at}`), rows };
}

/** Each writer sends its next one-row commit when the last is acknowledged. */
async function commitsPerSecond(log, writers, ms) {
  let commits = 0;
  const start = performance.now();
  const write = async () => {
    while (performance.now() - start < ms) {
      const at = commits++;
      await log.commit({ type: 'putRows', table: 'flights', rowIds: [`f${at % 10_000}`], rows: [flight(at)] });
    }
  };
  await Promise.all(Array.from({ length: writers }, write));
  return (commits * 1000) / (performance.now() - start);
}

const tasks = {
  async commits() {
    const log = await open();
    await commitsPerSecond(log, 8, WARM_UP_MS);
    const one = await commitsPerSecond(log, 1, MEASURE_MS);
    const many = await commitsPerSecond(log, MANY_WRITERS, MEASURE_MS);
    return { log, result: { one, many, writers: MANY_WRITERS } };
  },

  /** The rows are objects in memory before the clock starts. */
  async load() {
    const log = await open();
    const command = allRows();
    const start = performance.now();
    await log.commit(command);
    return { log, result: performance.now() - start };
  },

  async fill() {
    const log = await open({ leastLogBytes: rowCount });
    const saved = new Promise((resolve, reject) => {
      onSnapshot = resolve;
      setTimeout(reject, LONGEST_SNAPSHOT_MS, new Error('No snapshot was saved.')).unref();
    });
    await log.commit(allRows());
    await saved;
    return { log, result: null };
  },

  /** From before the storage's packages are loaded, until the log is ready. */
  async restart() {
    const start = performance.now();
    const log = await open();
    const result = performance.now() - start;
    if (engine.tables.get('flights')?.store.count !== rowCount) throw new Error('Rows are missing after the restart.');
    return { log, result };
  },
};

const { log, result } = await tasks[task]();
await log.close();
console.log(JSON.stringify(result));
