// One engine with a table of titles. Times come as [wall, CPU], since DuckDB uses every core.
import { randomFrom } from '../lib/flights.js';
import { cpuMs, median, settledMegabytes } from '../lib/measure.js';
import { titleMaker } from '../lib/titles.js';
import { offer } from '../lib/worker.js';

const PAGE = { limit: 100 };
const TICKS_PER_ROUND = 2000;
const ROUNDS = 9;

const anyTitle = titleMaker(1);
const random = randomFrom(2);
let table;
let rowCount;
let pages;

async function timed(work) {
  const [wall, cpu] = [performance.now(), cpuMs()];
  await work();
  return [performance.now() - wall, cpuMs() - cpu];
}

const LOADERS = {
  async rowcast(rows) {
    const { Database } = await import('../../dist/index.js');
    table = new Database().table('films');
    table.addRows(rows.map(([id, title, votes]) => ({ rowId: String(id), columns: { title, votes } })));
    const ranked = (text) => {
      const view = table.view().query({ match: { text, columns: ['title'] } });
      return [view.count, view.rows(PAGE)];
    };
    return { ranked };
  },

  async duckdb(rows) {
    const { DuckDBConnection, DuckDBDataChunk, INTEGER, VARCHAR } = await import('@duckdb/node-api');
    const connection = await DuckDBConnection.create();
    await connection.run('CREATE TABLE films (id INTEGER, title VARCHAR, votes INTEGER)');
    const appender = await connection.createAppender('films');
    for (let from = 0; from < rows.length; from += 2048) {
      const chunk = DuckDBDataChunk.create([INTEGER, VARCHAR, INTEGER]);
      chunk.setRows(rows.slice(from, from + 2048));
      appender.appendDataChunk(chunk);
    }
    appender.closeSync();
    const ask = async (sql, text) => (await connection.runAndReadAll(sql, [`%${text}%`])).getRowObjects();
    const page = (text) => ask(`SELECT * FROM films WHERE title ILIKE $1 LIMIT ${PAGE.limit}`, text);
    const counted = async (text) => [
      await ask('SELECT count(*) FROM films WHERE title ILIKE $1', text),
      await page(text),
    ];
    return { page, counted };
  },
};

const WRITES = {
  votes: () => ({ votes: random(1_000_000) }),
  title: () => ({ title: anyTitle() }),
};

/** CPU microseconds for one write, while a listener follows the view's first page. */
async function tickUnder(options, column) {
  const stop = table
    .view()
    .query(options)
    .onChange(() => {}, PAGE);
  const writes = Array.from({ length: TICKS_PER_ROUND }, () => [String(random(rowCount)), { set: WRITES[column]() }]);
  const [, cpu] = await timed(() => {
    for (const [rowId, update] of writes) table.updateRow(rowId, update);
  });
  stop();
  return (cpu * 1000) / TICKS_PER_ROUND;
}

offer({
  async load(engine, count) {
    rowCount = count;
    pages = await LOADERS[engine](Array.from({ length: count }, (_, id) => [id, anyTitle(), random(1_000_000)]));
  },

  async firstSearch(kind, text) {
    const before = await settledMegabytes();
    const time = await timed(() => pages[kind](text));
    return { time, megabytes: (await settledMegabytes()) - before };
  },

  keystroke: (kind, text) => timed(() => pages[kind](text)),

  /** The plain tick is the same write under a view with no search, sorted by votes. They take turns. */
  async ticks(match, column) {
    const [plain, searched] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      plain.push(await tickUnder({ orderBy: [{ column: 'votes' }] }, column));
      searched.push(await tickUnder({ match }, column));
    }
    return [median(plain), median(searched)];
  },

  async naturalPage(offset) {
    const read = (compare) =>
      table
        .view()
        .query({ orderBy: [{ column: 'title', compare, ascending: false }] })
        .rows({ offset, ...PAGE });
    return [(await timed(() => read('TEXT')))[1], (await timed(() => read('NATURAL')))[1]];
  },
});
