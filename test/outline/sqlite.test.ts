import fc from 'fast-check';
import initSqlJs from 'sql.js';
import { expect, test } from 'vitest';
import { Database } from '../../src/index.js';
import { randomFrom, seeded } from '../support/arbitraries.js';
import { salesServer } from './sales.js';

// SQLite has no ROLLUP, so each level is a GROUP BY of its own. Amounts are quarters, which it adds exactly.

const SQL = await initSqlJs();
const BY = ['a', 'b', 'c'];

function rowMaker(random) {
  const orNull = (value) => (random(8) === 0 ? null : value);
  return () => ({
    a: orNull(`a${random(4)}`),
    b: orNull(random(12)),
    c: orNull(`c${random(3)}`),
    p: orNull(random(3)),
    n: orNull((random(800) - 300) / 4),
  });
}

function select(sqlite, sql) {
  return sqlite.exec(sql)[0]?.values ?? [];
}

function sqliteWith(rows) {
  const sqlite = new SQL.Database();
  sqlite.run('create table t (id integer primary key, a, b, c, p, n)');
  for (const [id, { a, b, c, p, n }] of rows)
    sqlite.run('insert into t values (?, ?, ?, ?, ?, ?)', [id, a, b, c, p, n]);
  return sqlite;
}

/** Every group and row as [level, a, b, c, id, count, sum, average, min, max, running sum, sum where p is 1]. */
function linesIn(sqlite, totalsStand: 'before' | 'after') {
  const levels = [0, 1, 2, 3, 4].map((level) => {
    const keys = [...BY, 'id'].slice(0, level);
    const shown = [...BY, 'id'].map((name) => `${keys.includes(name) ? name : 'null'} as ${name}`);
    return `select ${level} as level, ${shown.join()}, count(*) as size, total(n) as sum, avg(n) as average, min(n) as low, max(n) as high,
      max(place) as last, total(n) filter (where p = 1) as cell
      from ranked ${level > 0 ? `group by ${keys.join()}` : ''}`;
  });
  const order = [...BY, 'id'].map(
    (name, at) => `level ${totalsStand === 'before' ? '>' : '<='} ${at}, ${name} nulls last`,
  );
  sqlite.run(`create table ranked as select *, row_number() over report as place, total(n) over report as running from t
    window report as (order by a nulls last, b nulls last, c nulls last, id); create index by_place on ranked (place)`);
  return select(
    sqlite,
    `select level, a, b, c, id, size, sum, average, low, high, (select running from ranked where place = last), cell
    from (${levels.join(' union all ')}) order by ${order.join()}`,
  );
}

test('subtotals, running sums and pivot cells are SQLite’s, after writes to a kept outline', () => {
  const property = fc.property(fc.nat(), (seed) => {
    const random = randomFrom(seed);
    const anyRow = rowMaker(random);
    const rows = new Map<number, any>();
    const table = new Database().table();
    const view = table.view().query({ orderBy: [{ column: 'id' }] });
    const read = () =>
      view.outline(BY, { depth: 4, limit: Infinity, totals: ['n'], runningSums: ['n'], across: ['p'] });
    for (let round = 0; round < 3; round++) {
      read();
      for (let writes = 0; writes < 400; writes++) {
        const id = random(700);
        if (random(4) === 0) rows.delete(id);
        else rows.set(id, { id, ...anyRow() });
        if (rows.has(id)) table.addRow(String(id), rows.get(id));
        else table.deleteRow(String(id));
      }
    }
    const lines = read().lines.map(({ path, row, count, totals: { n }, runningSums, across }) => [
      row ? 4 : path.length,
      ...BY.map((_, at) => path[at] ?? null),
      row?.columns.id ?? null,
      count,
      n.sum,
      n.average,
      n.min,
      n.max,
      runningSums.n,
      across.find(({ key }) => key[0] === 1)?.totals.n.sum ?? 0,
    ]);
    expect(lines).toEqual(linesIn(sqliteWith(rows), 'before'));
  });
  fc.assert(property, seeded(4));
});

test('a grouped export has SQLite’s subtotals', async () => {
  const anyRow = rowMaker(randomFrom(seeded(1).seed));
  const rows = Array.from({ length: 3000 }, (_, id) => ({ id, ...anyRow() }));
  const { textOf } = await salesServer(rows);
  const lines = JSON.parse(await textOf('export', { format: 'json', by: BY, total: ['n'] }));
  expect(
    lines.map(({ level, a, b, c, id, rows: count, n }) =>
      [level, a, b, c, id, count, n ?? 0].map((cell) => cell ?? null),
    ),
  ).toEqual(linesIn(sqliteWith(rows.entries()), 'after').map((line) => line.slice(0, 7)));
});
