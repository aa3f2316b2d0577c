import { deepStrictEqual as same } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyChange } from '../../src/client/apply-change.js';
import { Engine } from '../../src/engine/engine.js';
import { runNow } from '../../src/engine/steps.js';
import { Database } from '../../src/index.js';
import { engineOf } from '../../src/library/database.js';
import { randomFrom, seeded } from '../support/arbitraries.js';
import { byCodePoint } from '../support/model.js';
import {
  applyOnCopies,
  contentsOf,
  meteredOutcomeOf,
  outcomeOf,
  partsOf,
  reloaded,
  throughLog,
} from '../support/replicas.js';
import { commandMaker, commands } from '../support/rules-commands.js';
import { RulesModel } from '../support/rules-model.js';

const QUERY = { where: { not: { column: 'y', eq: 1 } }, orderBy: [{ column: 'x', ascending: false }] };

/** Gives `begin`'s function each command of many generated histories, and returns how often each outcome came. */
function forHistories(count, begin) {
  const tally = {};
  const property = fc.property(fc.nat(), (seed) => {
    const [maker, history] = [commandMaker(randomFrom(seed)), [] as any[]];
    const { step, idsOf } = begin();
    for (let isDefined = false; history.length < 60;) {
      const command = isDefined ? maker.next(idsOf) : maker.first();
      try {
        const { code = 'stands' } = step(command);
        isDefined ||= code === 'stands';
        tally[code] = (tally[code] ?? 0) + 1;
        history.push(code === 'stands' ? `${JSON.stringify(command)}\n` : '');
      } catch (cause) {
        throw new Error(`After\n${history.join('')}this failed:\n${JSON.stringify(command)}`, { cause });
      }
    }
  });
  fc.assert(property, { ...seeded(count), endOnFailure: true });
  return tally;
}

function expectAsModel(database, model) {
  const contents = contentsOf(engineOf(database));
  same(database.version, model.version);
  same(
    contents.map(({ table }) => table),
    [...model.tables.keys()].toSorted(byCodePoint),
  );
  for (const { table: name, rows, highest, lastGeneratedId } of contents) {
    const [table, expected] = [database.table(name), model.tables.get(name)];
    same(
      rows,
      model.rowsOf(name).map((row) => model.shown(row)),
    );
    same([highest, lastGeneratedId, table.definition], [expected.highest, expected.lastId, expected.definition]);
    same(
      table.orderedColumns.map((column) => column.name),
      model.columnOrder(name),
    );
    if (model.version % 8 > 0) continue;
    const [view, plain] = [table.view().query(QUERY), model.readable(name).view(QUERY)];
    same(view.totals('x'), plain.totals('x'));
    same(view.groups(['y'], { totals: ['x'] }), plain.groups(['y'], { totals: ['x'] }));
  }
}

test('after any writes and definitions, all that can be read or watched equals the model', () => {
  const tally = forHistories(40, () => {
    const [database, model] = [new Database(), new RulesModel()];
    const engine = engineOf(database)!;
    const windows = { a: [], b: [], c: [] };
    let events = 0;
    for (const table of Object.keys(windows)) {
      const follow = (change) => (events++, (windows[table] = applyChange(windows[table], change)));
      database.table(table).view().query(QUERY).onChange(follow, { limit: 3 });
    }
    const step = (command) => {
      const eventsBefore = events;
      if (command.type === 'transact') {
        const [found, { code, broken = [] }] = [outcomeOf(() => engine.validate(command)), model.apply(command, false)];
        if (found.code) same(found.code, code);
        else same(new Set(found.map(({ table, constraint }) => `${table} ${constraint}`)), new Set(broken));
        same(events, eventsBefore);
      }
      const [outcome, expected] = [outcomeOf(() => engine.apply(command)), model.apply(command)];
      if (expected.code) same([outcome.code, events], [expected.code, eventsBefore]);
      else same(outcome, expected);
      if (expected.broken) expect(expected.broken).toContain(`${outcome.table} ${outcome.constraint}`);
      expectAsModel(database, model);
      for (const [table, rows] of Object.entries(windows))
        same(
          rows,
          model
            .readable(table)
            .view(QUERY)
            .rows.slice(0, 3)
            .map(({ rowId }) => model.shown(model.rowsOf(table).find(({ id }) => id === rowId))),
        );
      return outcome;
    };
    return { step, idsOf: (table) => model.rowsOf(table).map(({ id }) => id) };
  });
  expect(tally['stands']).toBeGreaterThan(1000);
  for (const code of ['CONSTRAINT_FAILED', 'CONFLICT', 'BAD_USER_INPUT', 'NOT_FOUND', 'FORBIDDEN'])
    expect(tally[code]).toBeGreaterThan(20);
});

test('a commit ends alike in place, on copies, after a restart and after a restore, whatever its memory limit', () => {
  const tally = forHistories(12, () => {
    const [engine, onCopies] = [new Engine(), new Engine()];
    let count = 0;
    const step = (given) => {
      const command = { ...given, stamp: { ...given.stamp, room: ++count % 3 > 0 ? 1e9 : (count * 37) % 900 } };
      const [restarted, restored] = [reloaded(engine), new Engine()];
      restored.apply(throughLog(runNow(commands.restore(partsOf(engine)))));
      restored.version = engine.version;
      const outcome = meteredOutcomeOf(() => engine.apply(command));
      const others = [
        meteredOutcomeOf(() => applyOnCopies(onCopies, command)),
        meteredOutcomeOf(() => runNow(restarted.applyInSteps(throughLog(command)))),
        meteredOutcomeOf(() => restored.apply(command)),
      ];
      for (const other of others) same(other, outcome);
      const contents = contentsOf(engine);
      for (const other of [onCopies, restarted, restored]) same(contentsOf(other), contents);
      return outcome;
    };
    const idsOf = (table) => ['0', '1', '2', '3', '4'].filter((rowId) => engine.row(table, rowId));
    return { step, idsOf };
  });
  for (const code of ['stands', 'CONSTRAINT_FAILED', 'LIMIT_EXCEEDED']) expect(tally[code]).toBeGreaterThan(20);
});
