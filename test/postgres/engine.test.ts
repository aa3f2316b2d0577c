import { describe, expect, test } from 'vitest';
import { CommandBuilder } from '../../src/engine/commands/command-builder.js';
import { Engine } from '../../src/engine/engine.js';
import { defaultEngineLimits } from '../../src/engine/limits.js';
import { DatabaseSnapshot } from '../../src/engine/snapshot.js';
import { runNow } from '../../src/engine/steps.js';
import { put, stateOf } from '../log/support.js';
import { rowsOf } from './support.js';

const commands = new CommandBuilder(defaultEngineLimits);
const CLAIM: any = {
  type: 'follow',
  source: 's',
  tables: ['pg'],
  from: null,
  to: '0',
  keys: [[['id'], ['code']]],
  changes: [],
};

const putRows = (rows) => ({ action: 'put', table: 'pg', rowIds: Object.keys(rows), rows: Object.values(rows) });
const refusal = (code, words = '') => expect.objectContaining({ code, message: expect.stringContaining(words) });

function following(...definitions) {
  const engine = new Engine();
  engine.apply(CLAIM);
  engine.apply(commands.define(definitions));
  const next = (...changes): any => {
    const from = engine.tables.get('pg')!.following!.position;
    return { type: 'follow', source: 's', tables: ['pg'], from, to: `${Number(from) + 1}`, changes };
  };
  return { engine, next, change: (...changes) => engine.apply(next(...changes)) };
}

describe('a followed table', () => {
  test('takes each change once, and only in order', () => {
    const { engine, next } = following();
    const command = next(putRows({ 1: { n: 1 } }));
    engine.apply(command);
    const state = stateOf(engine);
    const others = [
      command,
      CLAIM,
      { ...next(), from: '7' },
      { ...next(), source: 'other' },
      { ...next(), tables: ['pg', 'x'] },
    ];
    for (const stale of others) expect(() => engine.apply(stale)).toThrow(refusal('CONFLICT', 'moved on'));
    expect(stateOf(engine)).toBe(state);
  });

  test('refuses a change that was read for fewer tables than are followed now', () => {
    const { engine, next } = following();
    engine.apply({ ...CLAIM, from: '0', tables: ['pg', 'more'], keys: [[], []] });
    expect(() => engine.apply(next())).toThrow(refusal('CONFLICT', 'moved on'));
    engine.apply({ ...next(), tables: ['more', 'pg'] });
  });

  test('refuses every write of a client, but takes named views', () => {
    const { engine } = following();
    const rows = Array.from({ length: 30_000 }, () => ({}));
    for (const write of [
      put('1', {}, 'pg'),
      { type: 'putRows', table: 'pg', rowIds: null, rows },
      { type: 'putRows', table: 'pg', rowIds: null, rows: [], replace: true },
      commands.transact([
        { table: 'own', rowId: '1', columns: {} },
        { table: 'pg', rowId: '1', delete: true },
      ]),
      commands.deleteRow('pg', '1'),
      commands.updateRows('pg', { and: [] }, { set: { n: 1 } }),
      commands.deleteRows('pg', { and: [] }),
      commands.dropTable('pg'),
    ]) {
      expect(() => engine.apply(write)).toThrow(refusal('FORBIDDEN', 'follows Postgres'));
      expect(() => runNow(engine.applyInSteps(write))).toThrow(refusal('FORBIDDEN', 'follows Postgres'));
    }
    expect(() => engine.apply({ ...put('1', {}, 'pg'), stamp: { role: 'guest' } })).toThrow('may not read');
    engine.apply(commands.sortBy({ table: 'pg', view: 'v' }, 'n', true));
    expect([engine.tableNames, engine.tables.get('pg')!.viewNames]).toEqual([['pg'], ['v']]);
  });

  test('does not take the place of rows that clients wrote', () => {
    const engine = new Engine();
    engine.apply(put('1', {}, 'pg'));
    expect(() => engine.apply(CLAIM)).toThrow(refusal('CONFLICT', 'rows of its own'));
  });

  const link = (more = {}) => ({ name: 'up', columns: ['ref'], parent: 'pg', ...more });
  const own = (more, linkMore = {}) => ({ table: 'own', links: [link(linkMore)], ...more });
  const below = (more) => ({ table: 'below', links: [link({ parent: 'own', ...more })] });
  const byCode = { table: 'pg', keys: [{ name: 'code', columns: ['code'] }] };

  test.each<any[]>([
    ['required', { table: 'pg', columns: [{ name: 'a', required: true }] }],
    ['type', { table: 'pg', columns: [{ name: 'a', type: 'TEXT' }] }],
    ['default', { table: 'pg', columns: [{ name: 'a', default: '1' }] }],
    ['autoNumber', { table: 'pg', columns: [{ name: 'a', autoNumber: {} }] }],
    ['the check', { table: 'pg', checks: [{ name: 'c', expression: 'a > 0' }] }],
    ['keep', { table: 'pg', keep: { rows: 5 } }],
    ['does not keep unique', { table: 'pg', keys: [{ name: 'k', columns: ['a'] }] }],
    ['ignoreCase', { table: 'pg', keys: [{ name: 'k', columns: ['code'], ignoreCase: true }] }],
    ['audit trail', { table: 'own', audit: { into: 'pg' } }],
    ['onDelete', { table: 'pg', links: [link({ parent: 'own', onDelete: 'CASCADE' })] }],
    ['mustExist', own({}, { mustExist: true })],
    ['RESTRICT', own({}, { onDelete: 'RESTRICT' })],
    ['RESTRICT', byCode, own({}, { parentKey: 'code', onUpdate: 'RESTRICT' })],
    ['RESTRICT', own({}, { onDelete: 'CASCADE' }), below({ onDelete: 'RESTRICT' })],
    ['required', own({ columns: [{ name: 'ref', required: true }] }, { onDelete: 'CLEAR' })],
    ['The key', own({ columns: [{ name: 'a', expression: 'up.a' }], keys: [{ name: 'k', columns: ['a'] }] })],
    [
      'The check',
      { table: 'pg', links: [link({ parent: 'own' })] },
      { table: 'own', checks: [{ name: 'c', expression: 'count(pg) < 5' }] },
    ],
    [
      'required',
      { table: 'pg', audit: { into: 'trail' } },
      { table: 'trail', columns: [{ name: 'by', required: true }] },
    ],
  ])('refuses a rule that could get in the way of Postgres, whichever comes first: %s', (words, ...definitions) => {
    expect(() => following(...definitions)).toThrow(refusal('BAD_USER_INPUT', words));
    const engine = new Engine();
    engine.apply(commands.define(definitions));
    expect(() => engine.apply(CLAIM)).toThrow(refusal('BAD_USER_INPUT', words));
  });

  test('drives lookups, cascades and audit trails, beside rules that it cannot break', () => {
    const { engine, change } = following(
      { ...byCode, audit: { into: 'trail' }, rowStyle: "'good'", access: [{ role: 'r', read: 'true' }] },
      own(
        {
          columns: [
            { name: 'note', required: true },
            { name: 'n', expression: 'up.n' },
          ],
        },
        { parentKey: 'code', onDelete: 'CASCADE', onUpdate: 'CASCADE' },
      ),
    );
    change(putRows({ 1: { code: 'a', n: 1 }, 2: { code: 'b', n: 2 }, 3: { code: 'c', n: 3 } }));
    for (const ref of 'abc') engine.apply(put(ref, { ref, note: '' }, 'own'));
    change(
      { action: 'update', table: 'pg', was: '3', rowId: '4', set: { n: 4 } },
      { action: 'update', table: 'pg', rowId: '1', set: { code: 'z' } },
    );
    change({ action: 'clear', table: 'pg' }, putRows({ 1: { code: 'z', n: 1 }, 4: { code: 'c', n: 4 } }));
    expect(rowsOf(engine, 'own')).toEqual({ a: { ref: 'z', n: 1, note: '' }, c: { ref: 'c', n: 4, note: '' } });
    const trail = Object.values(rowsOf(engine, 'trail')).map(({ action, rowId }) => `${action} ${rowId}`);
    expect(trail.slice(3)).toEqual(['insert 4', 'delete 3', 'update 1', 'delete 2']);

    // As when Postgres has dropped the constraint.
    change(putRows({ 5: { code: 'c', n: 5 } }));
    expect([rowsOf(engine, 'pg')[5], rowsOf(engine, 'own').c]).toEqual([
      { code: 'c', n: 5 },
      { ref: 'c', note: '' },
    ]);
  });

  test('stays as it was, position and all, when its computed cells would not fit', () => {
    const { engine, next } = following({ table: 'pg', columns: [{ name: 'twice', expression: 'a || a' }] });
    const state = stateOf(engine);
    const command = next(putRows({ 1: { a: 'x'.repeat(1000) } }));
    expect(() => engine.apply({ ...command, stamp: { room: 100 } })).toThrow(refusal('LIMIT_EXCEEDED'));
    expect(stateOf(engine)).toBe(state);
    engine.apply(command);
  });

  test('shows nothing of a large change at any pause', () => {
    const { engine, next, change } = following();
    change(putRows({ old: {} }));
    const rows = Object.fromEntries(Array.from({ length: 30_000 }, (_, at) => [at, { at }]));
    const seen = new Set();
    for (const _ of engine.applyInSteps(next({ action: 'clear', table: 'pg' }, putRows(rows))))
      seen.add(engine.tables.get('pg')!.store.count);
    expect([[...seen], engine.tables.get('pg')!.store.count]).toEqual([[1], 30_000]);
  });

  test('is restored from a snapshot file as an ordinary table', () => {
    const { engine, change } = following();
    change(putRows({ 1: {} }));
    const other = new Engine();
    other.apply(runNow(commands.restore([...new DatabaseSnapshot(engine).parts(10)])));
    other.apply(put('2', {}, 'pg'));
    expect(rowsOf(other, 'pg')).toEqual({ 1: {}, 2: {} });
  });
});
