import { describe, expect, test } from 'vitest';
import { namesToQuote } from '../../src/files/csv/csv-conventions.js';
import { read, readColumn } from './read.js';

const notesOf = (content, options?) => read(content, options).notes.join('\n');

describe('the quotes of an export', () => {
  test('keep empty text apart from a missing cell', () => {
    expect(read('a,b,c,n\r\n"",x,"",1\r\nw,"",,""\r\ny,z,,2\r\n').rows).toEqual([
      { a: '', b: 'x', c: '', n: 1 },
      { a: 'w', b: '' },
      { a: 'y', b: 'z', n: 2 },
    ]);
  });

  test.each(['"a","b"\r\n"x",""\r\n', 'a,b\r\n"x",""\r\n', 'a,b\nx,""\n'])('are not seen in %j', (file) => {
    expect(read(file).rows).toStrictEqual([{ a: 'x' }]);
  });

  test('can mark every column as text', () => {
    expect([...namesToQuote(['a,', 'b', 'c'], new Set([0, 1, 2]))]).toEqual([0, 2]);
    expect([...namesToQuote(['a', 'b'], new Set([1]))]).toEqual([1]);
    expect(read('a,"b"\r\n"1,234","1/2/2000"\r\n').rows).toEqual([{ a: '1,234', b: '1/2/2000' }]);
    expect(read('zip\r\n"10115"\r\n').rows).toEqual([{ zip: '10115' }]);
    for (const file of ['"a","b"\r\n"1","2"\r\n', 'a,b\r\n"1","2"\r\n'])
      expect(read(file).rows).toEqual([{ a: 1, b: 2 }]);
  });
});

describe('a first row', () => {
  test.each([
    'Ann,Paris\nBob,Rome',
    'Ann\nBob\nCy',
    'apple,red\nplum,blue',
    'Ann,555-1234\nBob,555-9999',
    'Ann,$31.00\nBob,25',
    'Ann,--\nBob,3',
  ])('gets a note in %j', (file) => expect(notesOf(file)).toContain('--header none'));

  test.each(['Name,City\nBob,Rome', 'breed,coat\nPug,Fawn', 'Country,2019\nPeru,17', 'Breed,Weight\nPug,8'])(
    'gets none in %j',
    (file) => expect(notesOf(file)).toBe(''),
  );
});

describe('month names with no year', () => {
  test('sort by value under the name of months, or if there are many', () => {
    const { rows, notes } = read('Monat;n\nMärz;1\nDez.;2\n--;3\nJanuar;4');
    expect(rows.map((row) => row.Monat)).toEqual(['03', '12', null, '01']);
    expect(notes.join()).toContain('"März" on line 2 became 03');
    const french = ['août', 'janv.', 'mai', 'juin', 'juillet', 'décembre'];
    expect(readColumn(french).values).toEqual(['08', '01', '05', '06', '07', '12']);
  });

  test('stay text where they may be people, in JSON, and beside other words', () => {
    const names = ['June', 'April', 'Jan'];
    expect(readColumn(names)).toMatchObject({ values: names, notes: expect.stringContaining('--type v=date') });
    expect(readColumn(names, { type: ['v=date'] }).values).toEqual(['06', '04', '01']);
    expect(notesOf('[{"month":"May"}]')).toContain('--type month=date');
    expect(read('[{"month":"May"}]', { type: ['month=date'] }).rows).toEqual([{ month: '05' }]);
    const long = read(`month\n${'May\nJune\n'.repeat(1500)}Later`).rows;
    expect([long[0].month, long.at(-1).month]).toEqual(['May', 'Later']);
  });
});

test.each(['-1', '1e3', '1,000', '+2'])('3.10 beside 3.1 is noticed though the column also has %s', (other) => {
  expect(readColumn([other, '3.1', '3.10']).notes).toContain('"3.10" on line 4 was read as a number, the same as 3.1');
  expect(read(`version,n\n"${other}",1\n3.1,2\n3.10,3`).rows[2].version).toBe('3.10');
});

test('months that are also plain numbers get a note', () => {
  expect(readColumn(['10.2024', '12.2023']).notes).toContain('--type v=date');
  expect(readColumn(['10.2024', '12.7023']).notes).toBe('');
});

test.each(['9h30', '9:30 Uhr', '2024M2', '2024-W9', '2nd', '-Inf'])('%s is noted as text', (cell) => {
  expect(readColumn([cell]).notes).toContain('sorts as text');
});

test.each(['Total général', 'Gesamtergebnis', 'Total (2 items)', ''])(
  'a last row of sums named %j is noted',
  (name) => {
    expect(notesOf(`item,n\nx,2\ny,4\n${name},6`)).toContain('--skip-lines -1');
  },
);

test('the rule under the header of a Markdown table is noted', () => {
  expect(notesOf('| item | city |\n|:---|---|\n| x | Rome |')).toContain('--skip-lines 2');
});

test('the column that only gives the ids gets no note', () => {
  expect(notesOf('[{"row":"1","n":1}]', { id: 'row', dropId: true })).toBe('');
});
