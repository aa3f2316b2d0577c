import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runNow } from '../../src/engine/steps.js';
import { engineOf } from '../../src/library/database.js';
import { randomFrom, seeded } from '../support/arbitraries.js';
import { applyOnCopies } from '../support/replicas.js';
import { commands } from '../support/rules-commands.js';
import { cellsOf, databaseWith, outcomeOf } from './support.js';

const OWN = "owner = claim('sub')";
const stamp = { role: 'user', claims: { sub: 'ada' } };
const asAda = (database, command) => outcomeOf(() => engineOf(database)!.apply({ ...command, stamp }));
const put = (rowId, columns) => commands.addRow('notes', rowId, columns);

function notes(parts: any = {}, rule = {}, others: any[] = []) {
  const definition = {
    table: 'notes',
    columns: [{ name: 'owner', default: "claim('sub')" }],
    access: [{ role: 'user', read: OWN, write: OWN, hide: ['secret'], ...rule }],
    ...parts,
  };
  const rows = { mine: { owner: 'ada', n: 1, secret: 1 }, theirs: { owner: 'bo', n: 2, secret: 2 } };
  return databaseWith([definition, ...others], { notes: rows });
}

test('a write needs the rule to hold before and after, and a missing claim denies', () => {
  const database = notes();
  expect(asAda(database, put('new', {})).code).toBeUndefined();
  expect(asAda(database, put('other', { owner: 'bo' })).code).toBe('FORBIDDEN');
  expect(asAda(database, commands.updateRow('notes', 'mine', { set: { owner: 'bo' } })).code).toBe('FORBIDDEN');
  expect(() => engineOf(database)!.apply({ ...put('other', {}), stamp: { role: 'user' } })).toThrow('may not write');
  expect(cellsOf(database, 'notes', 'owner')).toEqual({ mine: 'ada', theirs: 'bo', new: 'ada' });
});

test.for([OWN, 'true'])('addRow on the id of a hidden row does not replace it (write: %s)', (write) => {
  const database = notes({}, { write });
  expect(asAda(database, put('theirs', { owner: 'ada' })).code).toBe('FORBIDDEN');
  expect(database.table('notes').row('theirs')!.columns.owner).toBe('bo');
});

test('hidden cells cannot be named, read as null, and outlast a replacement', () => {
  const database = notes();
  for (const update of [{ set: { secret: 0 } }, { unset: ['secret'] }, { compute: { secret: '0' } }])
    expect(asAda(database, commands.updateRow('notes', 'mine', update)).code).toBe('FORBIDDEN');
  asAda(database, put('mine', { owner: 'ada' }));
  asAda(database, commands.updateRow('notes', 'mine', { compute: { copy: 'secret' } }));
  expect(database.table('notes').row('mine')!.columns).toEqual({ owner: 'ada', secret: 1, copy: null });
});

test('writes to many rows pass over those that the role may read but not write', () => {
  const database = notes({}, { read: 'true' });
  expect(asAda(database, commands.updateRows('notes', {}, { compute: { n: 'n + 10' } })).count).toBe(1);
  asAda(database, {
    type: 'putRows',
    table: 'notes',
    rowIds: ['new'],
    rows: [{ n: 3 }],
    replace: true,
    columnOrder: ['secret'],
  });
  expect(database.table('notes').orderedColumns.map(({ name }) => name)).toEqual(['owner', 'n', 'secret']);
  expect(cellsOf(database, 'notes', 'n')).toEqual({ theirs: 2, new: 3 });
  expect(asAda(database, commands.deleteRows('notes', {})).count).toBe(1);
});

test('a table with no rule for the role answers as one that does not exist', () => {
  const writes = [commands.addRow('t', 1, {}), commands.deleteRow('t', 1), commands.deleteRows('t', {})];
  const outcomes = [[], [{ table: 't' }], [{ table: 'u', audit: { into: 't' } }]].map((others) =>
    writes.map((command) => asAda(notes({}, {}, others), command)),
  );
  expect(outcomes[0]!.map(({ code }) => code)).toEqual(['FORBIDDEN', 'FORBIDDEN', 'FORBIDDEN']);
  expect(outcomes.slice(1)).toEqual([outcomes[0], outcomes[0]]);
});

test('a clash shows that a value is taken, and not by which row', () => {
  const database = notes({ keys: [{ name: 'n', columns: ['n'] }] });
  expect(asAda(database, put('new', { n: 2 })).message).toContain('has the same "n" as another row,');
  expect(asAda(database, put('new', { n: 1 })).message).toContain('has the same "n" as row "mine",');
});

test.for([
  { columns: [{ name: 'secret', required: true }] },
  { columns: [{ name: 'secret', default: "'x'", type: 'NUMBER' }] },
  { columns: [{ name: 'secret', default: '1' }], keys: [{ name: 'k', columns: ['owner', 'secret'] }] },
  { checks: [{ name: 'c', expression: 'secret is not null' }] },
])('a refusal names no hidden column, nor a row that shares its value: %j', (parts) => {
  const outcome = asAda(notes(parts), put('new', { owner: 'ada' }));
  expect(outcome).toMatchObject({ code: 'CONSTRAINT_FAILED', rowId: 'new' });
  expect(JSON.stringify(outcome)).not.toMatch(/secret|mine/);
});

test.for([
  { access: [], told: { table: '', constraint: '', columns: [] } },
  { access: [{ role: 'user', read: OWN }], told: { table: 'pins', constraint: 'pinned', columns: ['note'] } },
])('children that the role may not see hold a row back without showing: $told', ({ access, told }) => {
  const links = [{ name: 'pinned', columns: ['note'], parent: 'notes', mustExist: true }];
  const database = notes({}, {}, [{ table: 'pins', links, access }]);
  database.table('pins').insertRows([{ note: 'mine' }, { note: 'mine' }]);
  const violations = engineOf(database)!.validate({ ...commands.deleteRow('notes', 'mine'), stamp } as any);
  expect(violations).toMatchObject([{ ...told, rowId: '' }]);
  if (access.length === 0) expect(violations[0]!.message).not.toMatch(/pin|note/);
});

test('a link’s actions reach children whoever may write them, and the trail says who began it', () => {
  const links = [{ name: 'note', columns: ['note'], parent: 'notes', onDelete: 'CASCADE' }];
  const database = notes({}, {}, [{ table: 'pins', links, audit: { into: 'log' } }]);
  database.table('pins').addRow('pin', { note: 'mine' });
  asAda(database, commands.deleteRow('notes', 'mine'));
  expect(database.table('log').row('2')!.columns).toMatchObject({ by: 'ada', rowId: 'pin', action: 'delete' });
});

test('a role’s writes end the same whether or not the hidden rows and cells are there', () => {
  const definition = {
    table: 'notes',
    links: [{ name: 'up', columns: ['to'], parent: 'notes', onDelete: 'CLEAR' }],
    columns: [{ name: 'owner', default: "claim('sub')" }],
    checks: [{ name: 'small', expression: 'n < 5' }],
    access: [{ role: 'user', read: OWN, write: `${OWN} and coalesce(n, 0) <> 4`, hide: ['secret'] }],
  };
  const expressions = ['secret', 'up.n', 'up.secret', 'up.up.n', 'count(notes)', 'sum(notes.n)', 'max(notes.secret)'];
  const codes = new Set();
  const property = fc.property(fc.nat(), (seed) => {
    const random = randomFrom(seed);
    const pick = (items) => items[random(items.length)];
    const [own, hidden] = [
      ['a', 'b', 'c', 'd'],
      ['x', 'y', 'z'],
    ];
    const anyId = () => pick([...own, ...own, ...hidden]);
    const cells = () => ({ n: random(6), to: anyId() });
    const rows = [...own, ...hidden].map(
      (id) => [id, { ...cells(), n: random(4), owner: own.includes(id) ? 'ada' : 'bo' }] as const,
    );
    const whole = databaseWith([definition], {
      notes: Object.fromEntries(rows.map(([id, row]) => [id, { ...row, secret: random(4) }])),
    });
    const seen = databaseWith([definition], { notes: Object.fromEntries(rows.slice(0, own.length)) });
    const filter = () =>
      pick([
        {},
        { column: pick(['n', 'secret']), lt: 2 },
        { search: String(random(4)) },
        { not: { column: 'secret', eq: 1 } },
      ]);
    const update = () => pick([{ set: cells() }, { compute: { n: pick(expressions) } }]);
    const anyCommand = () =>
      pick([
        () => put(pick(own), { ...cells(), ...pick([{}, { owner: 'ada' }]) }),
        () => runNow(commands.insertRowsInSteps('notes', [cells()])),
        () => commands.updateRow('notes', anyId(), { ...update(), ...pick([{}, { if: filter() }]) }),
        () => commands.updateRows('notes', filter(), update()),
        () => (random(4) === 0 ? commands.deleteRows('notes', filter()) : commands.deleteRow('notes', anyId())),
      ])();
    const visibleIn = (database) =>
      database
        .table('notes')
        .view()
        .query({ where: { column: 'owner', eq: 'ada' } })
        .rows()
        .map(({ rowId, columns: { secret: _secret, ...columns } }) => ({ rowId, columns }));
    for (let count = 0; count < 30; count++) {
      const command = { ...anyCommand(), stamp };
      const outcome = asAda(seen, command);
      codes.add(outcome.code);
      expect(count % 2 ? asAda(whole, command) : outcomeOf(() => applyOnCopies(engineOf(whole), command))).toEqual(
        outcome,
      );
      expect(visibleIn(whole)).toEqual(visibleIn(seen));
    }
    for (const [id, { n }] of rows.slice(own.length)) expect(whole.table('notes').row(id)!.columns.n).toBe(n);
  });
  fc.assert(property, { ...seeded(30), endOnFailure: true });
  expect(codes).toEqual(new Set([undefined, 'FORBIDDEN', 'NOT_FOUND', 'CONFLICT', 'CONSTRAINT_FAILED']));
});
