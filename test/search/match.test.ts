import { describe, expect, test } from 'vitest';
import { wordsOf } from '../../src/engine/search/words.js';
import { Database } from '../../src/index.js';
import { engineOf } from '../../src/library/database.js';
import { replay } from '../support/graphql-clients.js';
import { everyRow, readPausing, tableOf } from './support.js';

const PADDING = Array.from({ length: 3000 }, (_, at) => ({ x: `zzz${at}`, team: 'red' }));

describe.for([
  { way: 'row by row', padding: [] },
  { way: 'through the word index', padding: PADDING },
])('searching $way', ({ padding }) => {
  const found = (texts, text, options = {}) => tableOf([...texts, ...padding]).cells({ match: { text, ...options } });

  test.for([
    ['cafe', 'Café'],
    ['CAFÉ', 'cafe\u0301'],
    ['strasse', 'Straße'],
    ['lodz', 'Łódź'],
    ['istanbul', 'İSTANBUL'],
    ['οδος', 'ΟΔΌΣ'],
    ['елка', 'Ёлка'],
    ['office', 'Oﬃce'],
    ['abc', 'ＡＢＣ'],
    ['شكرا', 'شُكْرًا'],
    ['שלום', 'שָׁלוֹם'],
    ['cooperate', 'co\u00adoperate'],
    ['amour', "L'Amour"],
    ['서울', '서울 특별시'],
    ['किताब', 'एक किताब'],
    ['京都', '東京都の地図'],
    ['ガイド', '旅行ｶﾞｲﾄﾞ'],
    ['iphone 手机', '新iPhone手机壳'],
    ['ไทย', 'ภาษาไทยง่าย'],
    ['🍕', 'lunch🍕'],
    ['❤️', 'I❤NY'],
    ['✈', 'to Oslo ✈️'],
    ['acme', 'Acme™ glue'],
    ['acme®', 'Acme glue'],
    ['1984', 1984],
    ['true', true],
    ['next', ['line\nnext']],
  ])('%j finds %j, as a whole word with no typo', ([text, cell]) => {
    expect(found([cell, 'other'], text, { typos: false, wholeWords: true })).toEqual([cell]);
  });

  test.for([
    ['cat', 'cut'],
    ['room101', 'room102'],
    ['wnidwo', 'window'],
    ['elfnts', 'elephants'],
    ['dow', 'window'],
    ['red car', 'red bus'],
    ['京東', '東京'],
    ['東都', '東京都'],
    ['カイト', 'ガイド'],
    ['कम', 'काम'],
    ['null', null],
  ])('%j does not find %j', ([text, cell]) => {
    expect(found([cell], text)).toEqual([]);
  });

  test('a word of 4 characters may have one typo, and one of 8 two', () => {
    for (const text of ['wandow', 'wndow', 'winndow', 'wnidow', 'iwnd'])
      expect(found(['window'], text)).toHaveLength(1);
    expect(found(['elephants'], 'elpehnts')).toHaveLength(1);
    expect(found(['window'], 'wandow', { typos: false })).toEqual([]);
    expect(found(['window'], 'wind', { wholeWords: true })).toEqual([]);
  });

  test('rows rank by typos, whole words, place and length', () => {
    const best = ['star', 'star wars', 'a star', 'a b star', 'start', 'a start', 'stir', 'stirring'];
    expect(found(best.toReversed(), 'star')).toEqual(best);
  });

  test('an earlier column counts for more than a place, and less than a whole word', () => {
    const rows = [{ x: 'stars' }, { x: 'second', y: 'star' }, { x: 'far off star' }, { x: 'third', z: 'star' }];
    expect(found(rows, 'star', { columns: ['x', 'y'] })).toEqual(['far off star', 'second', 'stars']);
  });

  test('the longest search still tells texts apart by one character', () => {
    const words = Array.from('abcdefghijklmnopqrstuvwx', (letter) => `${letter}${letter}${letter}aaaaaa`);
    const text = words.map((word) => `${word.slice(0, -2)}yyyy`).join(' ');
    const columns = [...Array.from({ length: 63 }, (_, at) => `c${at}`), 'x'];
    expect(found([`${text}.`, text], words.join(' '), { columns })).toEqual([text, `${text}.`]);
  });

  test('computed columns are searched, defined or private, and follow their parents', () => {
    const database = new Database();
    const links = [{ name: 'maker', columns: ['m'], parent: 'makers' }];
    database.define([{ table: 'default', links, columns: [{ name: 'brand', expression: 'maker.name' }] }]);
    const { table, cells } = tableOf([{ x: 'van', m: 1 }, { x: 'bus', m: 2, note: 'Citroën' }, ...padding], database);
    const computed = [{ name: 'note', expression: "maker.city || ' works'" }];
    const changes: any[] = [];
    table
      .view()
      .query({ computed, match: { text: 'paris citroen' } })
      .onChange((change) => changes.push(change));
    const live = () => replay(changes).map((row) => row.columns.x);

    database.table('makers').addRow('2', { city: 'Paris' });
    expect(live()).toEqual([]);
    database.table('makers').addRow('1', { name: 'Citroën', city: 'Paris' });
    expect(live()).toEqual(['van']);
    expect(cells({ match: { text: 'citroen', columns: ['note', 'brand'] } })).toEqual(['bus', 'van']);
    expect(cells({ computed, match: { text: 'citroen', columns: ['note', 'brand'] } })).toEqual(['van']);

    database.define([{ table: 'default', columns: [{ name: 'make', expression: "'Citroën ' || x" }] }]);
    expect(live()).toEqual(['van', 'bus']);
    expect(cells({ match: { text: 'citroen', columns: ['brand'] } })).toEqual([]);
  });

  test('a role gets the answers of a table that lacks its hidden rows and columns', () => {
    const rows = [
      { x: 'far star', secret: 'star', team: 'red' },
      { x: 'star', secret: 'moon', team: 'blue' },
      { x: 'moon', secret: 'star', team: 'red' },
      { x: 'star dust', secret: 'moon', team: 'red' },
      ...padding,
    ];
    const { database, cells } = tableOf(rows);
    const access = [{ role: 'member', read: "team = claim('team')", hide: ['secret', 'loud'] }];
    database.define([{ table: 'default', access, columns: [{ name: 'loud', expression: 'upper(secret)' }] }]);
    const twin = tableOf(rows.map(({ x, team }) => ({ x, team })));
    twin.table.deleteRow('1');
    const viewer = { role: 'member', claims: { team: 'red' } };
    const read = (view) => [view.count, everyRow(view), view.indexOf('1'), view.indexOf('0')];

    for (const computed of [undefined, [{ name: 'copy', expression: 'secret' }]]) {
      for (const columns of [undefined, ['secret', 'x'], ['loud'], ['copy', 'x']]) {
        for (const text of ['star', 'moon', 'blue']) {
          const options = { computed, match: { text, columns } };
          // The owner's search comes first, so that its indexes are there to be misused.
          cells(options);
          expect(readPausing(database, options, read, { viewer }).answer).toEqual(
            readPausing(twin.database, options, read).answer,
          );
        }
      }
    }
    expect(readPausing(database, { match: { text: 'star' } }, read, { viewer }).answer[0]).toBe(2);
    expect(cells({ match: { text: 'star' } })).toHaveLength(4);
  });
});

test('the view’s order breaks ties, and orderBy replaces the ranking', () => {
  const { table, cells } = tableOf(['a star', 'star a', 'star b']);
  table.view().sortBy('x', false);
  const match = { text: 'star' };
  expect(cells({ match })).toEqual(['star b', 'star a', 'a star']);
  expect(cells({ match, orderBy: [] })).toEqual(['a star', 'star a', 'star b']);
  expect(table.view().query({ match }).order).toEqual([{ column: 'x', ascending: false, compare: 'AUTO' }]);
  expect(() => table.view().query({ match }).locate('s')).toThrow('Give orderBy');
  expect(
    table
      .view()
      .query({ match, orderBy: [{ column: 'x' }] })
      .locate('s'),
  ).toBe(1);
});

test('a text with no words keeps every row, and a search shows no column of its own', () => {
  const { table, cells } = tableOf(['bb', 'b']);
  expect(cells({ match: { text: ' ?! ' } })).toEqual(['bb', 'b']);
  expect(
    table
      .view()
      .query({ match: { text: 'b' } })
      .getView(),
  ).toEqual(['x=b', 'x=bb']);
  expect(table.columns.map(({ name }) => name)).toEqual(['x']);
});

test('a live search can start before its table, and outlasts a drop and a large load', () => {
  const table = new Database().table();
  const changes: any[] = [];
  table
    .view()
    .query({ match: { text: 'zzz2999' } })
    .onChange((change) => changes.push(change));
  table.addRow('a', { x: 'zzz2999' });
  table.drop();
  table.addRow('b', { x: 'zzz29990' });
  table.addRows([...PADDING, ...PADDING].map((columns, at) => ({ rowId: String(at), columns })));
  expect(changes.map(({ count }) => count)).toEqual([0, 1, 0, 1, 3]);
  expect(replay(changes).map(({ rowId }) => rowId)).toEqual(['2999', '5999', 'b']);
});

test.for([
  [{}, 'match.text must be a string'],
  [{ text: 'a', column: 'x' }, 'match has no field "column"'],
  [{ text: 'a', columns: [] }, 'match.columns has 0 items'],
  [{ text: 'a', typos: 1 }, 'match.typos must be true or false'],
  [{ text: 'a'.repeat(257) }, 'more than 256 characters'],
  [{ text: '㍿'.repeat(65) }, 'more than 256 characters'],
  [{ text: Array.from({ length: 25 }, (_, at) => at).join(' ') }, 'has 25 words'],
] as const)('a bad match is refused: %#', ([match, message]) => {
  expect(() => tableOf([]).cells({ match })).toThrow(
    expect.objectContaining({ code: 'BAD_USER_INPUT', message: expect.stringContaining(message) }),
  );
});

describe('the work of a search', () => {
  const indexesOf = (database) => engineOf(database)!.tables.get('default')!.childByKey;
  const count = (view) => view.count;

  test('ends at 100,000 characters of a cell', () => {
    const { cells } = tableOf([`${'a '.repeat(49_998)}near far`, 'é'.repeat(300_000), '\ufdfa'.repeat(200_000)]);
    expect(cells({ match: { text: 'near' } })).toHaveLength(1);
    expect(cells({ match: { text: 'far' } })).toEqual([]);
    expect(cells({ match: { text: 'eeee' } })).toHaveLength(1);
  });

  test('is not quadratic in the marks on one letter', () => {
    const piles = ['\u0301\u0316', '\uff9e\u0301', '\u0e48\u200d\u0e38'].map((marks) => `a${marks.repeat(30_000)} end`);
    expect(piles.map((pile) => wordsOf(pile).join(' ').length < 70)).toEqual([true, true, true]);
    expect(tableOf(piles).cells({ match: { text: 'end' } })).toHaveLength(3);
  });

  test('pauses within one wide row, and a write that is too much to follow leaves it to the next read', () => {
    const wide = (word) =>
      Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`c${at}`, `${'long text '.repeat(9000)}${word}${at}`]));
    const { database, table } = tableOf([wide('old'), 'new29 too']);
    const options = { match: { text: 'new29' } };
    expect(readPausing(database, options, count)).toEqual({
      answer: 1,
      pauses: expect.toSatisfy((pauses) => pauses > 20),
    });
    expect(readPausing(database, options, count).pauses).toBe(0);
    table.addRow('0', wide('new'));
    expect(readPausing(database, options, count)).toEqual({
      answer: 2,
      pauses: expect.toSatisfy((pauses) => pauses > 20),
    });
  });

  test('in one commit is bounded for all searches together, and each still gets its answer', () => {
    const { database, table } = tableOf(['short']);
    const counts = Array.from({ length: 100 }, () => -1);
    for (const at of counts.keys())
      table
        .view()
        .query({ match: { text: `w${at}`, wholeWords: true } })
        .onChange((change) => (counts[at] = change.count));
    const searches = [...indexesOf(database).get('')!.childByKey.values()];
    table.addRow('0', { x: 'w1 w2' });
    expect(searches.filter(({ isDropped }) => isDropped)).toHaveLength(0);
    table.addRow('0', { x: `w0 w99 ${'x'.repeat(200_000)}` });
    expect(searches.filter(({ isDropped }) => isDropped).length).toBeGreaterThan(50);
    expect(counts).toEqual(counts.map((_, at) => Number(at === 0 || at === 99)));
  });

  test('stops soon after its last reader has gone', () => {
    const { database, table, cells } = tableOf(['a']);
    const options = { match: { text: 'b' } };
    cells(options);
    const [search] = indexesOf(database).get('')!.childByKey.values() as any;
    for (let at = 0; at < 2000; at++) table.addRow(String(at), { x: 'b' });
    expect(search.count).toBeLessThan(1200);
    expect(table.view().query(options).count).toBe(2000);
  });

  test('keystrokes share one word index, which is made anew once stale rows have cost as much', () => {
    const { database, table, cells } = tableOf(PADDING);
    const wordIndexes = new Set();
    const type = (text) => {
      expect(cells({ match: { text } })[0]).toBe(text);
      for (const index of indexesOf(database).values()) if ('postings' in index) wordIndexes.add(index);
    };
    for (let at = 0; at < 2000; at++) table.updateRow(String(at), { set: { n: at } });
    for (const text of ['zzz1', 'zzz12', 'zzz123', 'zzz1234']) type(text);
    expect(wordIndexes.size).toBe(1);
    for (let at = 0; at < 2000; at++) table.updateRow(String(at), { set: { x: `yyy${at}` } });
    for (const text of ['yyy1', 'yyy12', 'yyy123', 'yyy1234']) type(text);
    expect(wordIndexes.size).toBe(2);
  });

  test('a search within a few rows builds no word index, and dropped searches leave no columns', () => {
    const { database, table, cells } = tableOf([...PADDING, { x: 'zzz', team: 'blue' }]);
    expect(cells({ where: { column: 'team', eq: 'blue' }, match: { text: 'zzz' } })).toEqual(['zzz']);
    expect([...indexesOf(database).values()].filter((index) => 'postings' in index)).toEqual([]);
    cells({ match: { text: 'zzz', columns: ['x', 'absent', 'absent'] } });
    const engine = engineOf(database)!;
    engine.indexes.dropAllIdle();
    table.deleteRow('0');
    expect(engine.indexes.bytes).toBe(0);
    expect(
      engine.tables
        .get('default')!
        .store.columns.all()
        .map(({ name }) => name)
        .toSorted(),
    ).toEqual(['team', 'x']);
  });
});
