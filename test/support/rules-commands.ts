// Generated commands for three tables: `c` links to `b`, and `b` to `a` and to itself. Values are few, so they often meet.
import { CommandBuilder } from '../../src/engine/commands/command-builder.js';
import { defaultEngineLimits } from '../../src/engine/limits.js';
import { runNow } from '../../src/engine/steps.js';

export const commands = new CommandBuilder(defaultEngineLimits);

const OWN = ['n * 2', 'n + x', 'y + 1', 'coalesce(x, y, 0)', 'k || row_id()'];
const LOOKUPS = { a: [], b: ['a.n', 'a.x', 'boss.n', 'boss.y', 'boss.boss.k'], c: ['b.x', 'b.a.n', 'b.boss.a.k'] };
const ROLL_UPS = {
  a: ['count(b)', 'sum(b.n)', 'max(b.y)', 'sum(b.boss.n)'],
  b: ['count(staff)', 'min(staff.n)', 'avg(c.n)', 'count(c.n)', 'sum(c.n) filter (where k < 2)'],
  c: [],
};
const CHECKS = { a: ['count(b) < 3', 'sum(b.y) < 9'], b: ['a.n < 4', 'x < 7'], c: ['n < 4'] };
const KEY_VALUES = [0, 1, 2, 3, 4, 0, 1, 2, 3, '1', '2', 'a', 'A', null];
const NUMBERS = [0, 1, 2, 3, 1, 2, 4, -3, 0.5, null, 'n', [1]];

export function commandMaker(random) {
  const pick = (items) => items[random(items.length)];
  const oneIn = (count) => random(count) === 0;
  const maybe = (count, part) => (oneIn(count) ? part : {});
  const shuffled = (items) => items.reduce((all, item) => all.toSpliced(random(all.length + 1), 0, item), []);
  const anyTable = () => (oneIn(40) ? 'log' : pick(['a', 'a', 'b', 'b', 'b', 'c']));
  const anyId = () => String(random(5));
  const readers = (table) => [...OWN, ...(LOOKUPS[table] ?? []), ...(ROLL_UPS[table] ?? [])];
  const linked = (table) => pick([...LOOKUPS[table], ...ROLL_UPS[table], 'n * 2']);

  const columns = (table) =>
    shuffled([
      ...(oneIn(8) ? [] : [{ name: 'x', expression: oneIn(3) ? 'y + 1' : linked(table) }]),
      { name: 'y', expression: oneIn(8) ? pick(readers(table)) : linked(table), ...maybe(4, { style: linked(table) }) },
      { name: 'ck', expression: pick(['k + 1', 'coalesce(k, 1)']) },
      { name: 'cj', expression: pick(['coalesce(n, j)', 'k + 1']) },
      { name: 'cp', expression: 'coalesce(p, q)' },
      {
        name: 'k',
        ...maybe(12, { required: true }),
        ...pick([{}, {}, {}, { autoNumber: {} }, { default: 'coalesce(n, j)' }]),
      },
      { name: 'n', ...maybe(12, { type: 'NUMBER' }), ...maybe(3, { default: pick(['2', 'y + 1', linked(table)]) }) },
      { name: 'seq', ...maybe(2, { autoNumber: pick([{}, { within: ['p'] }, { within: ['cp', 'j'] }]) }) },
      { name: 'who', ...maybe(3, { default: pick(['now()', "claim('sub')"]) }) },
    ]);
  const keys = () => [
    { name: 'one', columns: [pick(['k', 'k', 'k', 'ck', 'p'])], ...maybe(3, { ignoreCase: true }) },
    { name: 'two', columns: [pick(['k', 'ck', 'p']), pick(['j', 'cj', 'q'])], ...maybe(3, { ignoreCase: true }) },
  ];
  const link = (name, parent, column) => {
    const actions = ['NONE', 'CLEAR', 'RESTRICT', 'CASCADE', 'CASCADE'];
    const ends = pick([{}, { parentKey: 'one' }, { parentKey: 'one' }, { parentKey: 'two', columns: [column, 'j'] }]);
    const computed = { columns: ['cp'], parentKey: 'one', onDelete: 'CASCADE', onUpdate: pick(['NONE', 'RESTRICT']) };
    const rules = { onDelete: pick(actions), onUpdate: pick(actions), ...maybe(8, { mustExist: true }) };
    return { name, parent, columns: [column], ...rules, ...(oneIn(8) ? computed : ends) };
  };
  const links = {
    a: () => [],
    b: () => [link('a', 'a', 'p'), { ...link('boss', 'b', 'q'), children: 'staff' }],
    c: () => [link('b', 'b', 'p')],
  };
  const definition = (table) => ({
    table,
    columns: columns(table),
    keys: table === 'c' ? null : keys(),
    links: links[table](),
    checks: oneIn(3) ? [{ name: 'check', expression: pick(CHECKS[table]) }] : null,
    audit: oneIn(2) ? { into: 'log', ...maybe(4, { columns: ['p', 'n'] }) } : null,
    keep: pick([null, null, { rows: 3 }, { column: 'n', seconds: 1 }]),
    rowStyle: pick([null, "case when x < 3 then 'low' end", linked(table)]),
  });
  const defineAll = () => commands.define([...['a', 'b', 'c'].map(definition), { table: 'log', keep: { rows: 12 } }]);
  const definePart = () => {
    const [table, part] = [pick(['a', 'b', 'c']), pick(['columns', 'keys', 'links', 'checks', 'audit', 'keep'])];
    return commands.define([{ table, [part]: oneIn(4) ? null : definition(table)[part] }]);
  };

  const cells = (rarity) => {
    const names = shuffled(['k', 'j', 'p', 'q', 'n']).filter(() => random(10) >= rarity);
    if (oneIn(15)) names.push(pick(['seq', 'seq', 'x', 'extra']));
    return Object.fromEntries(names.map((name) => [name, pick(['n', 'seq'].includes(name) ? NUMBERS : KEY_VALUES)]));
  };
  const filter = () => pick([{}, { column: pick(['n', 'x', 'y', 'k']), [pick(['lt', 'gte', 'eq'])]: random(3) }]);
  const update = (table) =>
    pick([
      { set: cells(7) },
      { set: { k: pick(KEY_VALUES) } },
      { unset: [pick(['k', 'p', 'q', 'n', 'seq'])] },
      { compute: { k: 'k + 1' } },
      { compute: { n: pick(readers(table)), p: 'coalesce(n, j)' } },
    ]);
  const write = (table, ids) => {
    const kind = ids.length === 0 ? 0 : random(8);
    if (kind < 3) return { table, rowId: anyId(), columns: cells(2), ...maybe(20, { ifAbsent: true }) };
    const target = { table, rowId: oneIn(20) ? anyId() : pick(ids), ...maybe(15, { if: filter() }) };
    return { ...target, ...(kind === 3 ? { delete: true } : update(table)) };
  };
  const some = (most, make) => Array.from({ length: 1 + random(most) }, make);

  /** `idsOf` gives the ids that a table has. */
  const any = (idsOf) => {
    const [table, kind] = [anyTable(), random(50)];
    const rows = some(3, () => cells(2));
    if (kind < 2) return defineAll();
    if (kind < 5) return definePart();
    if (kind < 6) return commands.dropTable(table);
    if (kind < 9) return runNow(commands.insertRowsInSteps(table, rows));
    if (kind < 15) return { type: 'putRows', table, rowIds: rows.map(anyId), rows };
    if (kind < 17) {
      const [rowIds, columnOrder] = [oneIn(2) ? null : rows.map(anyId), shuffled(['k', 'j', 'p', 'q'])];
      return { type: 'putRows', table, rowIds, rows, columnOrder, ...(!oneIn(3) && { replace: true }) };
    }
    if (kind < 22) return commands.updateRows(table, filter(), update(table));
    if (kind < 23) return commands.deleteRows(table, filter());
    if (kind < 24) return { type: 'expire', table, rowIds: some(4, anyId) };
    return commands.transact(some(5, () => (oneIn(2) ? table : anyTable())).map((name) => write(name, idsOf(name))));
  };
  const stamped = (command) => ({
    ...command,
    stamp: { at: 1000 + random(4), ...maybe(2, { claims: { sub: 'ada' } }) },
  });
  return { first: () => stamped(defineAll()), next: (idsOf) => stamped(any(idsOf)) };
}
