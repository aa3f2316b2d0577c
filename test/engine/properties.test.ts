import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Database } from '../../src/index.js';
import { engineOf } from '../../src/library/database.js';
import { perform, question, seeded, step } from '../support/arbitraries.js';
import { replay } from '../support/graphql-clients.js';
import { Model } from '../support/model.js';

/** Deep equality is slow on thousands of rows, so it runs only to explain a difference. */
function expectSame(actual, expected) {
  const sortKeys = (_key, value) =>
    value?.constructor === Object ? Object.entries(value).toSorted(([a], [b]) => (a < b ? -1 : 1)) : value;
  if (JSON.stringify(actual, sortKeys) !== JSON.stringify(expected, sortKeys)) expect(actual).toEqual(expected);
}

function answers(view, { totalled, condition, by, groupOrder, having }) {
  return {
    totals: view.totals(totalled, condition),
    groups: view.groups(by, { orderBy: groupOrder, having, totals: [totalled], limit: Infinity }),
  };
}

function scenario(rowCount, questionCount, stepCount) {
  return [
    fc.array(question(rowCount), { minLength: 1, maxLength: questionCount }),
    fc.array(step(rowCount), { minLength: stepCount / 2, maxLength: stepCount }),
  ] as const;
}

// A block of the ranked list holds 256 rows, and a head about 130, so the larger size splits, merges and drains them.
describe.each([
  { rowCount: 12, runs: 150 },
  { rowCount: 900, runs: 10 },
])('after any steps on about $rowCount rows', ({ rowCount, runs }) => {
  test('every read equals the model’s', () => {
    const property = fc.property(...scenario(rowCount, 2, 30), (questions, steps) => {
      const [database, model] = [new Database(), new Model()];
      for (const given of steps) {
        const { version } = database;
        const { actual, expected } = perform(given, database, model);
        expect(actual).toBe(expected);
        expect(database.version).toBe(expected ? version : version + 1);
        expectSame(database.getView(), model.view().lines());
        expectSame(database.table().columns, model.columns());
        for (const asked of questions) {
          const [view, modelled] = [database.table().view().query(asked.query), model.view(asked.query)];
          const { offset, limit } = asked.window;
          expectSame(view.rows(asked.window), modelled.rows.slice(offset, offset + limit));
          expect(view.count).toBe(modelled.rows.length);
          expect(view.indexOf(asked.rowId)).toBe(modelled.indexOf(asked.rowId));
          if (view.order.length > 0) expect(view.locate(asked.located)).toBe(modelled.locate(asked.located));
          expectSame(answers(view, asked), answers(modelled, asked));
          expect(view.groupCount(asked.by, { having: asked.having })).toBe(
            modelled.groups(asked.by, { having: asked.having }).length,
          );
        }
      }
    });
    fc.assert(property, seeded(runs));
  });

  test('windows rebuilt from changes, and live totals and groups, equal the model’s', () => {
    const property = fc.property(...scenario(rowCount, 3, 40), (questions, steps) => {
      const [database, model] = [new Database(), new Model()];
      const readers = questions.map((asked) => {
        const view = database.table().view().query(asked.query);
        const seen = { changes: [] as any[], live: undefined as any };
        const stops = [
          view.onChange((change) => seen.changes.push(change), asked.window),
          database.watch(
            () => answers(view, asked),
            (live) => (seen.live = live),
          ),
        ];
        return { asked, seen, stops };
      });
      for (const given of steps) {
        perform(given, database, model);
        for (const { asked, seen } of readers) {
          const modelled = model.view(asked.query);
          expectSame(
            replay(seen.changes),
            modelled.rows.slice(asked.window.offset, asked.window.offset + asked.window.limit),
          );
          expect(seen.changes.at(-1).count).toBe(modelled.rows.length);
          expectSame(seen.live, answers(modelled, asked));
        }
      }
      for (const stop of readers.flatMap(({ stops }) => stops)) stop();
      expect(engineOf(database)!.indexes.heldCount).toBe(0);
    });
    fc.assert(property, seeded(runs));
  });
});
