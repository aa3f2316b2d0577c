import fc from 'fast-check';
import initSqlJs from 'sql.js';
import { expect, test } from 'vitest';
import { randomFrom, seeded } from '../support/arbitraries.js';
import { computed, databaseWith, outcomeOf } from './support.js';

// SQLite tests a unique key at each statement, where Rowcast waits for the commit's end. So a transaction
// here ends at its first clash. SQLite's RESTRICT does not wait either, and is left out.

const SQL = await initSqlJs();
const ACTIONS = { NONE: 'no action', CLEAR: 'set null', CASCADE: 'cascade' };
const COLUMNS = ['k', 'j', 'p', 'q', 'n'];
const LINKS = {
  a: [],
  b: [
    { name: 'a', columns: ['p'], parent: 'a', parentKey: 'one' },
    { name: 'boss', columns: ['q'], parent: 'b', parentKey: 'one', children: 'staff' },
  ],
  c: [{ name: 'b', columns: ['p', 'q'], parent: 'b', parentKey: 'two' }],
};
const KEYS = { one: ['k'], two: ['p', 'j'] };
const DERIVED = {
  a: ['sum(b.n)', 'select total(n) from b where b.p = own.k'],
  b: ['max(staff.n)', 'select max(n) from b where b.q = own.k'],
  c: ['b.a.n', 'select a.n from b join a on a.k = b.p where b.p = own.p and b.j = own.q'],
};
const TABLES = Object.keys(LINKS);

function defineBoth(pick) {
  const sqlite = new SQL.Database();
  sqlite.run('pragma foreign_keys = on');
  const action = () => pick(['NONE', 'CLEAR', 'CASCADE', 'CASCADE']);
  const definitions = TABLES.map((table) => {
    const links = LINKS[table].map((link) => ({ ...link, mustExist: true, onDelete: action(), onUpdate: action() }));
    const rules = links.map(
      ({ columns, parent, parentKey, onDelete, onUpdate }) =>
        `, foreign key (${columns}) references ${parent} (${KEYS[parentKey]})
        on delete ${ACTIONS[onDelete]} on update ${ACTIONS[onUpdate]} deferrable initially deferred`,
    );
    sqlite.run(
      `create table ${table} (id text unique, ${COLUMNS.join()}, unique (k), unique (p, j) ${rules.join('')})`,
    );
    const keys = Object.entries(KEYS).map(([name, columns]) => ({ name, columns }));
    return { table, links, keys, columns: computed({ x: DERIVED[table][0] }) };
  });
  return { sqlite, database: databaseWith(definitions) };
}

function statementOf({ table, rowId, columns, set }) {
  const values = COLUMNS.map((name) => String(columns?.[name] ?? null));
  const assignments = Object.entries(set ?? {}).map(([name, value]) => `${name} = ${JSON.stringify(value)}`);
  if (columns) return `insert into ${table} values ('${rowId}', ${values.join()})`;
  return `${set ? `update ${table} set ${assignments.join()}` : `delete from ${table}`} where id = '${rowId}'`;
}

test('writes stand or fall as in SQLite, and leave the same rows, lookups and roll-ups', () => {
  const tally = { stood: 0, refused: 0, cascaded: 0 };
  const property = fc.property(fc.nat(), (seed) => {
    const random = randomFrom(seed);
    const pick = (items) => items[random(items.length)];
    const { sqlite, database } = defineBoth(pick);
    const select = (query) => sqlite.exec(query)[0]?.values ?? [];
    const changeCount = () => select('select total_changes()')[0][0];
    const cells = (names) => Object.fromEntries(names.map((name) => [name, random(4) === 0 ? null : random(4)]));
    const pointer = (table) => {
      const link = pick(LINKS[table]);
      const key = link && pick(select(`select ${KEYS[link.parentKey]} from ${link.parent}`));
      return key ? Object.fromEntries(link.columns.map((name, at) => [name, key[at]])) : {};
    };
    const anyWrite = (table, newId) => {
      const [rowId] = pick(select(`select id from ${table}`)) ?? [];
      const kind = rowId ? random(8) : 0;
      if (kind < 3) return { table, rowId: newId, columns: { ...cells(['k', 'j', 'n']), ...pointer(table) } };
      if (kind === 3) return { table, rowId, delete: true };
      return { table, rowId, set: kind < 6 ? cells([pick(COLUMNS)]) : { ...cells(['n']), ...pointer(table) } };
    };

    for (let commit = 0; commit < 150; commit++) {
      const [writes, changesBefore] = [[] as any[], changeCount()];
      let stands = true;
      try {
        sqlite.run('begin');
        for (let left = random(3); left >= 0; left--) {
          writes.push(anyWrite(pick(TABLES), `${commit}.${left}`));
          sqlite.run(statementOf(writes.at(-1)));
        }
        sqlite.run('commit');
      } catch (error) {
        expect(String(error)).toContain('constraint failed');
        sqlite.run('rollback');
        stands = false;
      }
      const { code } = outcomeOf(() => database.transact(writes));
      expect(code, JSON.stringify(writes)).toBe(stands ? undefined : 'CONSTRAINT_FAILED');
      tally[stands ? 'stood' : 'refused']++;
      if (stands && changeCount() > changesBefore + writes.length) tally.cascaded++;
      for (const table of TABLES) {
        const rows = database.table(table).view().rows();
        expect(
          rows.map(({ rowId, columns }) => [rowId, ...[...COLUMNS, 'x'].map((name) => columns[name] ?? null)]),
        ).toEqual(select(`select *, (${DERIVED[table][1]}) from ${table} own order by rowid`));
      }
    }
    sqlite.close();
  });
  fc.assert(property, { ...seeded(12), endOnFailure: true });
  for (const count of Object.values(tally)) expect(count).toBeGreaterThan(50);
});
