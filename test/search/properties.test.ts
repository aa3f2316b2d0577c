import fc from 'fast-check';
import { expect, test } from 'vitest';
import { defaultEngineLimits } from '../../src/engine/limits.js';
import { NOT_READY, Reading } from '../../src/engine/read/reading.js';
import { refineQuery, wholeView } from '../../src/engine/read/view-query.js';
import { ViewReader } from '../../src/engine/read/view-reader.js';
import { NO_COST, costOfFit, costOfPlace, costOfText } from '../../src/engine/search/costs.js';
import { checkMatch } from '../../src/engine/search/match.js';
import { Search } from '../../src/engine/search/search.js';
import { NO_FIT, WordMatcher } from '../../src/engine/search/word-matcher.js';
import { Database } from '../../src/index.js';
import { engineOf } from '../../src/library/database.js';
import { randomFrom, seeded } from '../support/arbitraries.js';
import { replay } from '../support/graphql-clients.js';
import { fitOf } from '../support/match-model.js';
import { Model } from '../support/model.js';
import { readPausing, tableOf } from './support.js';

const WORDS = [
  ...'Café cafe CAFES cage cafeteria caffetteria face Straße strasse star stars tsar start a the then'.split(' '),
  ...'7 70 r2d2 r2d3 true 東京 京都 東京都 タワー ไทย x東y 𞤢𞤣𞤤𞤥 𞤢𞤤𞤣𞤥 Éa ea Zoe öl item2 item10 item02'.split(' '),
];
const TYPED = [...WORDS, 'c', 'caf', 's', 'st', 'cafetria', 'acfeteira', 'satr', '京', '5', 'nothing', 'star1', '!'];

const match = fc.record({
  text: fc.array(fc.constantFrom(...TYPED), { minLength: 1, maxLength: 2 }).map((words) => words.join(' ')),
  columns: fc.option(fc.array(fc.constantFrom('a', 'a', 'b', 'n', 'rare', 'absent'), { minLength: 1, maxLength: 4 }), {
    nil: undefined,
    freq: 2,
  }),
  typos: fc.constantFrom(true, true, false),
  wholeWords: fc.constantFrom(false, false, true),
});
const ORDERS = [
  [],
  [{ column: 'n', ascending: false }],
  [{ column: 'a', compare: 'NATURAL', locale: 'sv' }, { column: 'n' }],
] as any[];
const query = fc.record({
  match,
  where: fc.constantFrom(undefined, undefined, { column: 'n', lt: 60 }, { column: 'team', eq: 1 }),
  orderBy: fc.option(fc.constantFrom(...ORDERS), { nil: undefined, freq: 2 }),
});

function setUp(seed, rowCount) {
  const [database, model, random] = [new Database(), new Model(), randomFrom(seed)];
  const anyWord = () => (random(8) === 0 ? `star${'abcdefg'[random(7)]}${random(40)}` : WORDS[random(WORDS.length)]);
  const anyText = () => Array.from({ length: random(5) }, anyWord).join([' ', ', ', '-'][random(3)]);
  const anyCell = () => [null, true, random(80), 7.5, [anyWord()]][random(12)] ?? (random(9) === 0 ? null : anyText());
  const anyCells = (keptOfTen) =>
    Object.fromEntries(
      Object.entries({ a: anyText(), b: anyCell(), n: random(90), team: random(2), rare: anyWord() }).filter(
        ([name]) => random(name === 'rare' ? 600 : 10) < keptOfTen,
      ),
    );
  const anyWrite = (rowId) => {
    if (!model.rows.has(rowId) || random(5) === 0) return { rowId, columns: anyCells(9) };
    if (random(5) === 0) return { rowId, delete: true };
    return random(6) === 0 ? { rowId, unset: [['a', 'b', 'n'][random(3)]] } : { rowId, set: anyCells(3) };
  };
  const write = (rowIds) => {
    const writes = [...new Set(rowIds)].map(anyWrite) as any[];
    if (random(6) === 0)
      expect(() => database.transact([...writes, { rowId: 'absent', set: {} }])).toThrow('not exist');
    database.transact(writes);
    for (const { rowId, columns, set, unset, delete: deletes } of writes) {
      const cells = columns ?? { ...model.rows.get(rowId), ...set };
      delete cells[unset?.[0]];
      if (deletes) model.rows.delete(rowId);
      else model.rows.set(rowId, cells);
    }
  };
  const churn = (count, favourites: string[] = []) =>
    write(
      Array.from({ length: count }, () => favourites[random(2 * favourites.length)] ?? String(random(rowCount * 1.1))),
    );
  write(Array.from({ length: rowCount }, (_, at) => String(at)));
  database
    .table()
    .view()
    .setOrder((model.order = ORDERS[random(ORDERS.length)]));
  return { database, engine: engineOf(database)!, model, churn };
}

test('a word fits as the whole table of edit distances says, and so do all words that start alike', () => {
  const word = fc
    .array(fc.constantFrom('a', 'a', 'b', 'c', '𞤢'), { minLength: 1, maxLength: 11 })
    .map((list) => list.join(''));
  const options = fc.record({ typos: fc.constantFrom(true, true, false), wholeWords: fc.boolean() });
  const fits = new Set();
  const property = fc.property(word, word, word, options, (term, found, tail, given) => {
    const expected = (text) => {
      const fit = fitOf(term, text, given);
      return fit ? costOfFit(fit[0], fit[1] === 1) : NO_FIT;
    };
    const matcher = new WordMatcher(term, given);
    for (const text of [found, Array.from(term).slice(2).join('') + found, 'b' + term, term + tail]) {
      const fit = matcher.fit(`x${text}y`, 1, text.length + 1);
      fits.add(fit);
      expect(fit).toBe(expected(text));
      if (matcher.decidingUnits < Infinity) expect(expected(text.slice(0, matcher.decidingUnits) + tail)).toBe(fit);
    }
  });
  fc.assert(property, seeded(1500));
  expect(fits.size).toBe(7);
});

test('characters that are typed together are found where they first stand together', () => {
  const run = (maxLength) => fc.string({ unit: fc.constantFrom('あ', 'い'), minLength: 1, maxLength, size: 'max' });
  const property = fc.property(run(6), run(30), (text, cell) => {
    const costs = new Int32Array(1);
    new Search(checkMatch({ text }, 'match', defaultEngineLimits)!).addCell(costs, cell, 0);
    const place = cell.indexOf(text);
    expect(costs[0]).toBe(place < 0 ? NO_COST : costOfPlace(place) + costOfText(0, cell.length));
  });
  fc.assert(property, seeded(1000));
});

test.for([
  { rowCount: 60, runs: 30, rounds: 20 },
  { rowCount: 5000, runs: 3, rounds: 5 },
])('live searches of $rowCount rows give the model’s answers after each commit', ({ rowCount, runs, rounds }) => {
  let rowsSeen = 0;
  const property = fc.property(fc.nat(), fc.array(query, { minLength: 3, maxLength: 3 }), (seed, queries) => {
    const { database, model, churn } = setUp(seed, rowCount);
    const watched = queries.map((options) => {
      const view = database.table().view().query(options);
      const changes: any[] = [];
      view.onChange((change) => changes.push(change), { limit: 15 });
      return { options, view, changes };
    });
    for (let round = 0; round < rounds; round++) {
      churn(
        1 + (round % 7),
        watched.flatMap(({ changes }) => replay(changes).map((row) => row.rowId)),
      );
      for (const { options, view, changes } of watched) {
        const modelled = model.view(options);
        const { rows } = modelled;
        rowsSeen += rows.length;
        expect(replay(changes)).toEqual(rows.slice(0, 15));
        expect(changes.at(-1).count).toBe(rows.length);
        expect(view.totals('n', { column: 'team', eq: 0 })).toEqual(modelled.totals('n', { column: 'team', eq: 0 }));
        if (round < rounds / 2) continue;
        expect(view.rows({ limit: Infinity }).map((row) => row.rowId)).toEqual(rows.map((row) => row.rowId));
        expect(view.indexOf('3')).toBe(modelled.indexOf('3'));
      }
    }
  });
  fc.assert(property, { ...seeded(runs), endOnFailure: true });
  expect(rowsSeen).toBeGreaterThan(3000);
});

test.for([
  { name: 'with a word index', limits: undefined },
  { name: 'with no memory for a word index', limits: { maxIndexes: 1000, maxIndexBytes: 600_000 } },
])('searches that are built while rows are written at every pause are right, $name', ({ limits }) => {
  let pauses = 0;
  const indexed = new Set();
  const property = fc.property(fc.nat(), fc.array(query, { minLength: 8, maxLength: 8 }), (seed, queries) => {
    const { engine, model, churn } = setUp(seed, 7000);
    for (const options of queries) {
      const asked = refineQuery(wholeView({ table: 'default', view: 'default' }), options, defaultEngineLimits);
      const readings: Reading[] = [];
      let slots;
      while (!slots) {
        const reading = new Reading(engine, true, limits);
        readings.push(reading);
        try {
          slots = new ViewReader(reading, asked).slots({ offset: 0, limit: Infinity });
        } catch (error) {
          if (error !== NOT_READY) throw error;
          for (const _pause of reading.buildAwaited()) {
            pauses++;
            churn(40);
          }
        }
      }
      const { store, childByKey } = engine.tables.get('default')!;
      for (const index of childByKey.values()) if ('postings' in index) indexed.add(index.postings !== undefined);
      for (const reading of readings) reading.release();
      expect(Array.from(slots, (slot: number) => store.rowIdAt(slot))).toEqual(
        model.view(options).rows.map((row) => row.rowId),
      );
      churn(200);
    }
  });
  fc.assert(property, { ...seeded(2), endOnFailure: true });
  expect(pauses).toBeGreaterThan(10);
  expect(indexed).toContain(limits === undefined);
});

test('rows that are written while a search follows the word index keep their new ranks', () => {
  const texts = ['red big car', 'a red big car', 'red big cart', 'red big bus'];
  const random = randomFrom(1);
  const rows = new Map(Array.from({ length: 70_000 }, (_, at) => [String(at), texts[random(4)]!]));
  const { database, table, cells } = tableOf([...rows.values()]);
  cells({ match: { text: 'other' } });
  const atPause = () => {
    for (let count = 0; count < 50; count++) {
      const [rowId, x] = [String(random(71_000)), texts[random(5)]];
      if (x === undefined) table.deleteRow(rowId);
      else table.addRow(rowId, { x });
      if (x === undefined) rows.delete(rowId);
      else rows.set(rowId, x);
    }
  };
  const idsOf = (view) => Array.from(view.slots({ offset: 0, limit: Infinity }), (slot) => view.store.rowIdAt(slot));
  const { answer, pauses } = readPausing(database, { match: { text: 'red big car' } }, idsOf, { atPause });
  const expected = texts.slice(0, 3).flatMap((text) => [...rows.keys()].filter((rowId) => rows.get(rowId) === text));
  expect([answer.length, expected.findIndex((rowId, at) => rowId !== answer[at])]).toEqual([expected.length, -1]);
  expect(pauses).toBeGreaterThan(2);
});
