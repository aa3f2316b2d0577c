import { describe, expect, test } from 'vitest';
import { read, readColumn } from './read.js';

describe('numbers', () => {
  test.each([
    [['1', '-2.50', '.5', '+3', '1.5e3', '1e-7', ''], ',', [1, -2.5, 0.5, 3, 1500, 1e-7, undefined]],
    [['1,234.5', '12,000', '1,00,000'], ',', [1234.5, 12_000, 100_000]],
    [['1.234,5', '12.000', '0,25'], ';', [1234.5, 12_000, 0.25]],
    [['1,5', '1,234'], ',', [1.5, 1.234]],
    [['1\u00a0234,5', '12\u202f000'], ';', [1234.5, 12_000]],
    [["1'234.50", '1’000'], ';', [1234.5, 1000]],
    [['0.125', '1.234'], ';', [0.125, 1.234]],
    [['−5', '１２'], ',', [-5, 12]],
    [['(1,200.50)', '3.25-', '4'], ',', [-1200.5, -3.25, 4]],
    [['1', 'NA', 'n/a', 'NULL', 'NaN', '#N/A'], ',', [1, null, null, null, null, null]],
    [['0.10000000000000001', '1.000000000000000056e-01', '9007199254740991'], ',', [0.1, 0.1, 2 ** 53 - 1]],
  ])('%j', (cells, delimiter, values) => {
    expect(readColumn(cells, { delimiter })).toMatchObject({ values, type: 'NUMBER' });
  });

  test.each([
    '00501',
    '9007199254740993',
    '1234567890123456768',
    '0.12345678901234567890123',
    '1e999',
    '1e-999',
    '+4930123456',
    '192.168.100.200',
    '3-12',
    '2019-',
    '(1)',
    '0x1F',
    'Infinity',
    '1,2,3',
    '$5',
    '12 kg',
    '7%',
  ])('%s keeps its column as text, and the note names its line', (cell) => {
    const { values, notes } = readColumn(['7', cell, 'NA']);
    expect(values).toEqual(['7', cell, 'NA']);
    expect(notes).toContain(`"${cell}" on line 3`);
  });

  test('are decided by the whole file, not by its start', () => {
    const cells = [...Array.from({ length: 20_000 }, (_, at) => `${at}.50`), 'none'];
    expect(readColumn(cells).values).toEqual(cells);
  });

  test('with both decimal marks stay text', () => {
    expect(readColumn(['1.5', '2,5'])).toMatchObject({
      type: 'TEXT',
      notes: expect.stringContaining('Write them alike'),
    });
  });

  test.each([
    ['1.234', ',', 1.234, /^$/],
    ['1,234', ',', 1234, /read as 1234\. If it means 1.234, give --decimal comma/],
    ['1,234', ';', 1.234, /--decimal point/],
    ['1.234', '\t', 1.234, /--decimal comma/],
    ['600 123 456', ',', 600_123_456, /If it is a code, give --type v=text/],
    ['12E3', ',', 12_000, /If it is a code/],
  ])('%s between %j follows the custom of such files', (cell, delimiter, value, notes) => {
    expect(readColumn([cell], { delimiter })).toMatchObject({ values: [value], notes: expect.stringMatching(notes) });
  });

  test.each([
    ['1.234', ';', 1.234, 1234],
    ['1,234', '\t', 1234, 1.234],
  ])('%s between %j is not guessed', (cell, delimiter, point, comma) => {
    expect(() => readColumn([cell], { delimiter })).toThrow(/on line 2 could be .*--decimal point.*--decimal comma/);
    expect(readColumn([cell], { delimiter, decimal: 'point' }).values).toEqual([point]);
    expect(readColumn([cell], { delimiter, decimal: 'comma' }).values).toEqual([comma]);
  });

  test("in doubt follow the file's other columns, unless those go against its delimiter", () => {
    expect(read('a;b\n1.234;2,5').rows).toEqual([{ a: 1234, b: 2.5 }]);
    expect(read('a;b\n1.234;2.5').rows).toEqual([{ a: 1.234, b: 2.5 }]);
    expect(() => read('a,b\n1.234,"2,5"')).toThrow('--decimal');
  });
});

test('words for null are text in a column of text, or on their own', () => {
  expect(readColumn(['DE', 'NA', 'NULL'])).toMatchObject({ values: ['DE', 'NA', 'NULL'], notes: '' });
  expect(readColumn(['NA']).values).toEqual(['NA']);
});

test('true and false, in any case, are booleans, but yes and no are text', () => {
  expect(readColumn(['TRUE', 'false', 'True', '', 'NA'])).toMatchObject({
    values: [true, false, true, undefined, null],
    type: 'BOOLEAN',
  });
  expect(readColumn(['true', 'no']).values).toEqual(['true', 'no']);
});

describe('dates', () => {
  test.each([
    '2000-01-31',
    '2000/01/31',
    '2000/1/31',
    '2000.01.31',
    '31.01.2000',
    '31. 1. 2000',
    '31/01/2000',
    '1/31/2000',
    '31-01-2000',
    'Jan 31 2000',
    'Jan\u00a031\u00a02000',
    'January 31st, 2000',
    'Mon, 31 Jan 2000',
    '31-JAN-2000',
    '31jan2000',
  ])('%s becomes ISO 8601', (cell) => {
    expect(readColumn([cell, 'NA'])).toMatchObject({ values: ['2000-01-31', null], type: 'TEXT' });
  });

  test.each([
    [
      ['Sept 2001', 'May 2002'],
      ['2001-09', '2002-05'],
    ],
    [
      ['2000-01-31 9:05', '2000-02-01'],
      ['2000-01-31T09:05', '2000-02-01'],
    ],
    [
      ['1/31/2000 12:05 AM', '2/1/2000 12:05:09\u202fPM'],
      ['2000-01-31T00:05:00', '2000-02-01T12:05:09'],
    ],
    [['2024-03-10 02:30:00.25'], ['2024-03-10T02:30:00.25']],
    [['2000-01-31 10:00:00 +0100'], ['2000-01-31T10:00:00+01:00']],
    [
      ['2000-01-31T10:00:00Z', '2000-01-31 10:00:00.5 UTC'],
      ['2000-01-31T10:00:00.0Z', '2000-01-31T10:00:00.5Z'],
    ],
    [
      ['2000-01-01T00:30+01:00', '1999-12-31T20:15-03:30'],
      ['1999-12-31T23:30Z', '1999-12-31T23:45Z'],
    ],
    [
      ['01/02/2000', '13/02/2000'],
      ['2000-02-01', '2000-02-13'],
    ],
    [
      ['01/02/2000', '02/29/2000'],
      ['2000-01-02', '2000-02-29'],
    ],
    [
      ['01/01/2000', '02/02/2000'],
      ['2000-01-01', '2000-02-02'],
    ],
  ])('%j', (cells, values) => {
    expect(readColumn(cells).values).toEqual(values);
  });

  test.each(['01/02/2000', '01.02.2000'])('%s is never guessed', (cell) => {
    expect(() => readColumn([cell])).toThrow(/on line 2\. Give --date-order dmy.*--date-order mdy.*--type v=text/);
    expect(readColumn([cell], { dateOrder: 'dmy' }).values).toEqual(['2000-02-01']);
    expect(readColumn([cell], { dateOrder: 'mdy' }).values).toEqual(['2000-01-02']);
    expect(readColumn([cell], { type: ['v=text'] }).values).toEqual([cell]);
  });

  test('a year of two digits waits for an order', () => {
    const cells = ['01/02/03', '31-Jan-69'];
    expect(readColumn(cells)).toMatchObject({ values: cells, notes: expect.stringContaining('--date-order') });
    expect(readColumn(cells, { dateOrder: 'dmy' }).values).toEqual(['2003-02-01', '1969-01-31']);
    expect(readColumn(['01/02/03'], { dateOrder: 'ymd' }).values).toEqual(['2001-02-03']);
  });

  test.each([
    [['13/01/2000', '01/13/2000']],
    [['31.01.1900', '29.02.1900']],
    [['Jan 1 2000', 'soon']],
    [['2000/01/31 25:00']],
    [['3-12', '1/2', 'Mar 5']],
    [['1.2.10', '2024.1.2', '4711-2-3']],
  ])('%j stays as it is', (cells) => {
    expect(readColumn(cells).values).toEqual(cells);
  });
});

describe('a type that is given', () => {
  test.each([
    ['v=text', ['1.10', 'true', 'NA'], ['1.10', 'true', 'NA']],
    ['text', ['1.10'], ['1.10']],
    ['v=number', ['00501', '9007199254740993', '(1)', 'NA'], [501, 2 ** 53, -1, null]],
    ['v=number', ['$1,200.50', '-$3', '($4)', '5'], [1200.5, -3, -4, 5]],
    ['v=number', ['12 kg', '1.5 kg'], [12, 1.5]],
    ['v=boolean', ['NA'], [null]],
  ])('%s reads %j', (type, cells, values) => {
    expect(readColumn(cells, { type: [type] }).values).toEqual(values);
  });

  test.each([
    ['number', ['1', 'two'], '"two" on line 3 is not a number'],
    ['number', ['1', '1e999'], '"1e999" on line 3 is too large'],
    ['number', ['1 kg', '2 g'], '"2 g" on line 3 is not in "kg"'],
    ['boolean', ['true', 'maybe'], '"maybe" on line 3 is not true or false'],
    ['date', ['2000-01-31', '2000-02-31'], '"2000-02-31" on line 3 is not a date'],
    ['date', ['1/2/03'], '--date-order'],
  ])('%s refuses %j', (type, cells, message) => {
    expect(() => readColumn(cells, { type: [`v=${type}`] })).toThrow(message);
  });

  test('outranks the type for all columns, and its column may hold "="', () => {
    expect(read('a=b,c\n1,2', { type: ['text', 'a=b=number'] }).rows).toEqual([{ 'a=b': 1, c: '2' }]);
  });
});

test('notes are few, however many columns earn one', () => {
  const names = Array.from({ length: 200 }, (_, at) => `c${at}`);
  const { notes } = read(`${names.join()}\n${names.map(() => '007').join()}`);
  expect(notes).toHaveLength(51);
  expect(notes.at(-1)).toBe('150 more notes are left out.');
});
