import { expect, test } from 'vitest';
import { runNow } from '../../src/engine/steps.js';
import { engineOf } from '../../src/library/database.js';
import { applyOnCopies, meteredOutcomeOf, reloaded, throughLog } from '../support/replicas.js';
import { commands } from '../support/rules-commands.js';
import { inHeapOf } from '../support/small-heap.js';
import { computed, databaseWith, outcomeOf } from './support.js';

/** `setUp` ends with a command. This applies it as a server would, with 30 MB to spare, in a heap of 128 MB. */
function applyInSmallHeap(setUp) {
  const code = `const { engineOf } = await import('./dist/library/database.js');
    const fill = (table, count) => database.table(table).insertRows(range(count, (n) => ({ n, to: 1 })));
    const columns = (count, make) => range(count, (at) => ({ name: 'c' + at, expression: make(at) }));
    const link = (table, parent, more) => ({ table, links: [{ name: parent, columns: ['to'], parent, ...more }] });
    const define = (...definitions) => ({ type: 'define', definitions });
    const updateAll = (update) => ({ type: 'updateRows', table: 't', where: {}, set: {}, unset: [], ...update });
    const deleteAll = { type: 'deleteRows', table: 't', where: {} };
    const shareList = () => database.table('t').updateRows({}, { set: { list: range(20_000, () => ({})) } });
    const command = (() => { ${setUp} })();
    let [pauses, end] = [0, 'stands'];
    try {
      for (const _ of engineOf(database).applyInSteps({ ...command, stamp: { room: 30e6 } })) pauses++;
    } catch (error) {
      end = error.details?.limit ?? error.code ?? String(error);
    }
    return { end, hasPaused: pauses >= 10 };`;
  return inHeapOf(128, code);
}

test.for([
  [
    'many columns on many rows',
    'maxMemoryBytes',
    `fill('t', 100_000); return define({ table: 't', columns: columns(500, (at) => "n || ':' || " + at) });`,
  ],
  [
    'a long text computed for each row',
    'maxMemoryBytes',
    `fill('t', 50_000); return updateAll({ compute: { s: "n || '" + 'x'.repeat(15_000) + "'" } });`,
  ],
  [
    'a lookup of a huge text',
    'maxMemoryBytes',
    `database.define([{ ...link('t', 'p'), columns: columns(1, () => 'p.text') }]); fill('t', 50_000);
    return { type: 'putRows', table: 'p', rowIds: ['1'], rows: [{ text: 'x'.repeat(2e6) }] };`,
  ],
  ['a huge text set in each row', 'stands', `fill('t', 100); return updateAll({ set: { n: 'x'.repeat(1e6) } });`],
  [
    'an audit of huge rows',
    'maxMemoryBytes',
    `fill('t', 300); database.table('t').updateRows({}, { set: { text: 'x'.repeat(1e6) } });
    database.define([{ table: 't', audit: { into: 'log' } }]); return deleteAll;`,
  ],
  [
    'a refused delete of rows that share a huge list',
    'CONSTRAINT_FAILED',
    `fill('t', 400); shareList(); database.define([link('c', 't', { onDelete: 'RESTRICT' })]); fill('c', 1);
    return deleteAll;`,
  ],
  [
    'roll-ups that each gain a parent for every row',
    'maxMemoryBytes',
    `database.define([link('t', 'p'), { table: 'p', columns: columns(30, (at) => 'sum(t.n) filter (where n > -' + at + ')') }]);
    fill('t', 20_000); return updateAll({ compute: { to: 'n' } });`,
  ],
  [
    'a chain of 2,000 columns',
    'stands',
    `fill('t', 100); return define({ table: 't', columns: columns(2000, (at) => 'c' + (at + 1) + ' + 1').with(1999, { name: 'c1999', expression: 'n' }) });`,
  ],
])('%s ends as "%s", within the heap and with pauses', ([_name, end, setUp]) => {
  expect(applyInSmallHeap(setUp)).toMatchObject(end === 'CONSTRAINT_FAILED' ? { end } : { end, hasPaused: true });
});

test('a write goes through a chain of 2,000 columns, defined last to first', () => {
  const chain = Array.from({ length: 2000 }, (_, at) => [`c${at}`, `c${at + 1} + 1`]);
  const database = databaseWith([{ table: 't', columns: computed(Object.fromEntries(chain)) }], { t: { a: {} } });
  database.table('t').updateRow('a', { set: { c2000: 5 } });
  expect(database.table('t').row('a')!.columns.c0).toBe(2005);
});

test.for([
  [4000, undefined],
  [4400, 'maxWork'],
])('with %s children, every server agrees on whether a lookup passes the work cap', ([count, limit]) => {
  const links = [{ name: 'p', columns: ['to'], parent: 'p' }];
  const database = databaseWith([{ table: 't', links, columns: computed({ isBlank: 'p.text is null' }) }]);
  database.table('t').insertRows(Array.from({ length: Number(count) + 50 }, (_, n) => ({ n, to: 1 })));
  database.table('t').deleteRows({ column: 'n', lt: 50 });
  database.table('t').view().sortBy('isBlank').rows();
  const engine = engineOf(database)!;
  const command = { ...commands.addRow('p', 1, { text: 'x'.repeat(2e6) }), stamp: {} };
  const others = [
    outcomeOf(() => applyOnCopies(reloaded(engine), command)),
    outcomeOf(() => runNow(reloaded(engine).applyInSteps(throughLog(command)))),
  ];
  const outcome = outcomeOf(() => engine.apply(command));
  expect(outcome.limit).toBe(limit);
  expect(others).toEqual([outcome, outcome]);
  expect(database.table('t').view().groups(['isBlank'])).toMatchObject([{ key: [String(Boolean(limit))], count }]);
});

test('lookups and roll-ups stay right, and count the same work in any slots, when one commit changes thousands of parents and children', () => {
  const database = databaseWith([
    { table: 'c', links: [{ name: 'p', columns: ['to'], parent: 'p' }], columns: computed({ far: 'p.up.n' }) },
    { table: 'p', links: [{ name: 'up', columns: ['to'], parent: 'p' }], columns: computed({ sum: 'sum(c.far)' }) },
  ]);
  const rows = Array.from({ length: 3000 }, (_, at) => ({ n: at + 1, to: at + 1 }));
  for (const table of [database.table('c'), database.table('p')]) {
    // Freed slots are used again last to first.
    const withIds = rows.map((columns) => ({ rowId: String(columns.n), columns }));
    table.addRows(withIds);
    table.deleteRows({});
    table.addRows(withIds);
  }
  const update = commands.updateRows('p', {}, { compute: { n: 'n * 2', to: '3001 - to' } });
  const engines = [engineOf(database)!, reloaded(engineOf(database))];
  const [here, there] = engines.map((engine) =>
    meteredOutcomeOf(() => engine.apply({ ...update, stamp: { room: 1e9 } })),
  );
  expect(here.work).toBeGreaterThan(100_000);
  expect(there).toEqual(here);
  const sums = database.table('p').view().rows({ limit: Infinity });
  expect(sums.map(({ columns }) => columns.sum)).toEqual(rows.map(({ n }) => 2 * (3001 - n)));
});
