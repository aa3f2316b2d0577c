import MiniSearch from 'minisearch';
import { Database } from '../../dist/index.js';
import { randomFrom } from '../lib/flights.js';
import { median, percentile } from '../lib/measure.js';
import { figure, printTable } from '../lib/report.js';
import { movieTitles, withTypo } from '../lib/titles.js';
import { withWorker } from '../lib/worker.js';

const ROW_COUNT = Number(process.env.BENCH_ROWS?.split(',').at(-1) ?? 1_000_000);
const TYPED = ['star wars', 'the dark knight', 'godfather', 'love actually', 'harry poter', 'apollo 13'];

/** The length of the word that differs from the title's. 0 if the typo took away a word of one letter. */
function mistypedLength(title, typed) {
  const [meant, words] = [title, typed].map((text) => text.match(/[\p{L}\p{N}]+/gu) ?? []);
  return words.length === meant.length ? words.find((word, at) => word !== meant[at]).length : 0;
}

/** Some films share a title, so any film with the intended title counts. */
function measureTypos() {
  const titles = movieTitles();
  const table = new Database().table();
  table.addRows(titles.map((title, id) => ({ rowId: String(id), columns: { title } })));
  const peer = new MiniSearch({ fields: ['title'] });
  peer.addAll(titles.map((title, id) => ({ id, title })));
  const askPeer = (options) => (text) => peer.search(text, { prefix: true, ...options }).map(({ id }) => id);
  const searchers = {
    Rowcast: (text) =>
      table
        .view()
        .query({ match: { text } })
        .rows({ limit: 3 })
        .map(({ rowId }) => Number(rowId)),
    'MiniSearch, fuzzy 0.2': askPeer({ fuzzy: 0.2 }),
    'MiniSearch, fuzzy 2': askPeer({ fuzzy: 2 }),
    'MiniSearch, fuzzy 2, all words': askPeer({ fuzzy: 2, combineWith: 'AND' }),
  };
  const casesFor = (shortest) => {
    const random = randomFrom(shortest);
    return titles.map((title) => [title, withTypo(title, shortest, random)]).filter(([, typed]) => typed);
  };
  const samples = [
    // The rule allows a typo by the length of what is typed, so this row is the one that it promises.
    ['4 or more as typed, typo included', casesFor(1).filter(([title, typed]) => mistypedLength(title, typed) >= 4)],
    ...[5, 4, 1].map((shortest) => [`${shortest} or more in the title`, casesFor(shortest)]),
  ];
  const rows = samples.map(([name, cases]) => {
    const shareFound = (search) =>
      (100 *
        cases.filter(([title, typed]) =>
          search(typed)
            .slice(0, 3)
            .some((id) => titles[id] === title),
        ).length) /
      cases.length;
    return [name, String(cases.length), ...Object.values(searchers).map(shareFound)];
  });
  printTable(['In the top three (%), by letters in the mistyped word', 'Titles', ...Object.keys(searchers)], rows);
}

async function measureKeystrokes(rowcast, duckdb) {
  const askers = [
    ['Rowcast: ranked page and count', rowcast, 'ranked'],
    ['DuckDB ILIKE: page and count', duckdb, 'counted'],
    ['DuckDB ILIKE: any 100 rows', duckdb, 'page'],
  ];
  const first = await rowcast('firstSearch', 'ranked', 'zebra');
  for (const [, call, kind] of askers) for (const text of ['m', 'mat', 'matrix r']) await call('keystroke', kind, text);

  // A search that was asked before would be answered from the cache.
  const texts = new Set(TYPED.flatMap((text) => Array.from(text, (_, at) => text.slice(0, at + 1).trim())));
  const times = askers.map(() => []);
  for (const text of texts)
    for (const [at, [, call, kind]] of askers.entries()) times[at].push(await call('keystroke', kind, text));
  printTable(
    [
      `${texts.size} keystrokes, ${figure(ROW_COUNT)} rows, ms`,
      'Median',
      '90th percentile',
      'Slowest',
      'Median CPU',
      'Keystrokes where Rowcast is slower',
    ],
    askers.map(([name], at) => {
      const walls = times[at].map(([wall]) => wall);
      const lost = at === 0 ? undefined : walls.filter((wall, key) => times[0][key][0] > wall).length;
      return [
        name,
        median(walls),
        percentile(walls, 0.9),
        Math.max(...walls),
        median(times[at].map(([, cpu]) => cpu)),
        lost,
      ];
    }),
  );
  printTable(
    ['Once for each table', 'ms', 'CPU ms', 'Memory added (MB)'],
    [['The first search, which builds the word index', ...first.time, first.megabytes]],
  );
}

async function measureTicks(rowcast) {
  const rows = [];
  for (const column of ['votes', 'title']) {
    for (const match of [{ text: 'star wars', columns: ['title'] }, { text: 'the' }, { text: 'apollo 13' }]) {
      const [plain, searched] = await rowcast('ticks', match, column);
      rows.push([
        `${column}, under "${match.text}" in ${match.columns?.join() ?? 'any column'}`,
        plain,
        searched,
        `${figure(searched / plain)}×`,
      ]);
    }
  }
  printTable(['One write, CPU µs', 'Plain tick', 'Under a live search', 'Ratio'], rows);
}

measureTypos();
await withWorker('search', async (rowcast) => {
  await rowcast('load', 'rowcast', ROW_COUNT);
  await withWorker('search', async (duckdb) => {
    await duckdb('load', 'duckdb', ROW_COUNT);
    await measureKeystrokes(rowcast, duckdb);
  });
  await measureTicks(rowcast);
  printTable(
    ['A new sort of the titles, CPU ms', 'TEXT', 'NATURAL'],
    [
      ['First page', ...(await rowcast('naturalPage', 0))],
      ['Middle page', ...(await rowcast('naturalPage', ROW_COUNT / 2))],
    ],
  );
});
