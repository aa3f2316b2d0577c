import { describe, expect, test } from 'vitest';
import { read, readColumn } from './read.js';

describe('placeholders', () => {
  test.each(['\\N', '--', ' --', '-', '.', '..', ':', '…', '?', 'None', '(null)', '<NA>', '(D)', '[x]', '#DIV/0!'])(
    '%j is null among numbers or dates, with a note, and text among text',
    (cell) => {
      expect(readColumn(['100', cell, '9'])).toMatchObject({
        values: [100, null, 9],
        notes: expect.stringMatching(/placeholders.*line 3/),
      });
      expect(readColumn(['31.01.2000', cell]).values).toEqual(['2000-01-31', null]);
      expect(readColumn(['x', cell]).values).toEqual(['x', cell]);
    },
  );

  test('do not hide a header under a title', () => {
    expect(read('Clicks\nname\tn\na\t --\nb\t2').rows).toEqual([
      { name: 'a', n: null },
      { name: 'b', n: 2 },
    ]);
  });

  test('that the user gives are null in every column and format, and a note suggests them', () => {
    expect(readColumn(['1', 'k.A.', '2']).notes).toContain('--null k.A.');
    const options = { null: ['k.A.', '-999'] };
    const rows = [
      { n: 1, s: null },
      { n: null, s: 'x' },
      { n: null, s: 'y' },
    ];
    expect(read('n,s\n1,k.A.\n-999,x\nk.A.,y', options).rows).toEqual(rows);
    expect(read('[{"n":1,"s":"k.A."},{"n":-999,"s":"x"},{"n":"k.A.","s":"y"}]', options).rows).toEqual(rows);
  });
});

describe('lines that are not data', () => {
  const body = (count) => Array.from({ length: count }, (_, at) => `x${at},${at + 0.5},13/01/2025\n`).join('');
  const clean = (count) => read(`name,n,day\n${body(count)}`).rows;

  describe.each([3, 200])('around %i rows', (count) => {
    test.each([
      ['a balance', '', '\nClosing balance,-709.50,\n', '-1'],
      ['totals, then blank lines', '', 'Total: Account,9,\n,,\n\n', '-1'],
      ['units', ',kg,local\n', '', '2'],
      ['totals above, with a cell too many', ',130,,Grand total\n', '', '2'],
      ['units and remarks', ',kg,\n', '\nSource: a survey\n"Made on\n1 May"\n', '2,-3..-1'],
      ['export details below', '', '\nExported by,Ada,today\nPage,1,of 1\n', '-2..-1'],
    ])('%s: the note or the refusal gives the option that leaves it out', (_, top, bottom, skipLines) => {
      const file = `name,n,day\n${top}${body(count)}${bottom}`;
      let said;
      try {
        said = read(file).notes.join('\n');
      } catch (error: any) {
        said = error.message;
      }
      expect(said).toContain(`give --skip-lines ${skipLines}.`);
      expect(read(file, { skipLines }).rows).toEqual(clean(count));
    });
  });

  test('are named by a refusal that they cause, with the lines that are skipped already', () => {
    const file = 'k,n\n,kg\na,1\nb,2\nTotal,all';
    expect(() => read(file, { type: ['n=number'], skipLines: '2' })).toThrow(
      /line 5 is not a number.*--skip-lines 2,-1\./,
    );
  });

  test('may be broken CSV, or comments in NDJSON, and other lines keep their numbers', () => {
    expect(read('a,b\r\n1,2\r\n"End" of "file\r\n', { skipLines: '-1' }).rows).toEqual([{ a: 1, b: 2 }]);
    expect(read('# rows\n{"a":1}', { skipLines: '1' }).rows).toEqual([{ a: 1 }]);
    expect(() => read('a,b\nx\ny\n1,2\n1,2,3', { skipLines: '2-3' })).toThrow('Line 5 has 3 cells');
  });

  test('may be the real header, under group names', () => {
    expect(read('Who,What\nname,n\nx,1\ny,2').notes[0]).toContain('--header 2');
  });

  test('are not seen in plain data', () => {
    expect(read('film,n\nTotal Recall,1\nUp,2\n\nJaws,3').notes).toEqual([]);
  });
});

test.each([
  'Ann,$31.00\nBob,$4.50',
  'Ann,9:30\nBob,10:00',
  'Ann,ann@example.com\nBob,bob@example.com',
  'Ann,red\nBob,red',
  'Ann,5%',
])('the first row of %j is not lost in silence', (file) => expect(read(file).notes.join()).toContain('--header none'));

test.each(['name,Jan-24,Feb-24\nx,1,2', 'name,25%,50%\nx,1,2', 'name,9:00,10:00\nx,1,2'])(
  '%j has a header, also under a title',
  (file) => {
    expect(read(file).notes).toEqual([]);
    expect(read(`Report\n${file}`).rows).toEqual(read(file).rows);
  },
);

describe('codes that look like numbers', () => {
  test.each(['version', 'appVersion', 'ICD9 code'])('stay text under the name %j', (name) => {
    expect(read(`${name}\n3.11\n3.10`)).toMatchObject({
      rows: [{ [name]: '3.11' }, { [name]: '3.10' }],
      notes: [expect.stringContaining('same as 3.1')],
    });
  });

  test('get a note under any other, unless all are padded alike', () => {
    expect(readColumn(['3.1', '3.9', '3.10']).notes).toMatch(/"3.10" on line 4.*same as 3.1.*--type v=text/);
    expect(readColumn(['3.10', '3.90', '4'])).toMatchObject({ values: [3.1, 3.9, 4], notes: '' });
    expect(read('conversion\n3.10').rows).toEqual([{ conversion: 3.1 }]);
  });
});

describe('a unit or a sign that only some cells have', () => {
  const asNumbers = (cells) => readColumn(cells, { type: ['v=number'] });

  test.each([
    [
      ['100.00 DR', '25.00'],
      [-100, 25],
    ],
    [
      ['1,200.50Dr', '25.00 CR'],
      [-1200.5, 25],
    ],
    [
      ['5%', '0', '--'],
      [5, 0, null],
    ],
    [
      ['$5', '6'],
      [5, 6],
    ],
  ])('is read in %j', (cells, values) => expect(asNumbers(cells).values).toEqual(values));

  test.each([
    ['100.00 CR', '25.00'],
    ['5%', '0.3'],
    ['300', '5 k'],
    ['50¢', '2'],
    ['5 DR', '5 kg'],
    ['-5 DR', '5'],
  ])('is refused in %j beside %j', (...cells) => expect(() => asNumbers(cells)).toThrow(/on line [23]/));
});

describe('times and months', () => {
  test.each([
    [
      ['9:30 AM', '12:05 am', '1 pm'],
      ['09:30', '00:05', '13:00'],
    ],
    [
      ['9:30', '14:00'],
      ['09:30', '14:00'],
    ],
    [
      ['9:30 PM', '9:30:05 AM'],
      ['21:30:00', '09:30:05'],
    ],
    [
      ['01/2024', '12/2023', '3/2024'],
      ['2024-01', '2023-12', '2024-03'],
    ],
    [
      ['01.2024', '12.2023'],
      ['2024-01', '2023-12'],
    ],
    [
      ['2024/01', '2011/12', '2024 Mar'],
      ['2024-01', '2011-12', '2024-03'],
    ],
    [
      ['Jan-24', 'Dec-23'],
      ['2024-01', '2023-12'],
    ],
    [
      ['Jan-05', 'Jan-99', "Feb '01"],
      ['2005-01', '1999-01', '2001-02'],
    ],
    [
      ['Mär 2024', 'Dez 2023', 'Mrz 2022', 'Mai 2024'],
      ['2024-03', '2023-12', '2022-03', '2024-05'],
    ],
    [
      ['1er août 2024', '3 févr. 2024', '14 juil. 2024'],
      ['2024-08-01', '2024-02-03', '2024-07-14'],
    ],
    [
      ['5 de enero de 2024', '1 ottobre 2024', '2 mrt 2024'],
      ['2024-01-05', '2024-10-01', '2024-03-02'],
    ],
    [
      ['3 maja 2024 r.', '8 марта 2024 г.', '15. März 2024 9:05'],
      ['2024-05-03', '2024-03-08', '2024-03-15T09:05'],
    ],
  ])('%j sort by value, with a note', (cells, values) => {
    expect(readColumn(cells)).toMatchObject({ values, notes: expect.stringContaining('--type v=text') });
  });

  test.each([
    ['Jan-01', 'Jan-02', 'Jan-03'],
    ['Mar-15', 'Jul-04'],
    ['2010/11', '2011/12'],
    ['4:05', '1:02:03'],
    ['25:10', '100:00'],
    ['31 février 2024', '31/02/2024'],
    ['March', 'April'],
    ['Q1 2024', 'Q4 2023'],
    ['1.2K', '<5'],
    ['2024年1月5日'],
  ])('%j and its like stay text, with a note', (...cells) => {
    expect(readColumn(cells)).toMatchObject({ values: cells, notes: expect.stringContaining('stays text') });
  });

  test('that could be something else are read so on request', () => {
    expect(readColumn(['Jan-01', 'Jan-02'], { type: ['v=date'] }).values).toEqual(['2001-01', '2002-01']);
    expect(readColumn(['4:05', '1:02:03'], { type: ['v=date'] }).values).toEqual(['04:05:00', '01:02:03']);
  });

  test('in ISO 8601 are all checked and written alike, however many there are', () => {
    const cells = Array.from({ length: 20 }, (_, at) => `2024-01-${10 + at} 10:00`);
    expect(readColumn([...cells, '2024-02-01 10:00:05']).values).toEqual([
      ...cells.map((cell) => `${cell.replace(' ', 'T')}:00`),
      '2024-02-01T10:00:05',
    ]);
    expect(readColumn([...cells, '2024-02-30 10:00']).values).toEqual([...cells, '2024-02-30 10:00']);
  });
});

describe('columns that are lined up with spaces', () => {
  test('are found under a comment', () => {
    expect(read('# demo readings\nyear  month   ppm\n2024      1  422.8\n2024     12  425.4\n').rows).toEqual([
      { year: 2024, month: 1, ppm: 422.8 },
      { year: 2024, month: 12, ppm: 425.4 },
    ]);
  });

  test('may have a title, a rule, empty cells, and spaces or commas in names and cells', () => {
    const lines = [
      'Towns of note',
      '',
      'town name   people  land',
      '---------  -------  ----',
      'São Paulo  1,200.5  BR',
      'Ely                 GB',
      'New York         8',
    ];
    expect(read(lines.join('\r\n')).rows).toEqual([
      { 'town name': 'São Paulo', people: 1200.5, land: 'BR' },
      { 'town name': 'Ely', land: 'GB' },
      { 'town name': 'New York', people: 8 },
    ]);
  });

  test('are read on request if only runs of spaces part them, and refused if nothing does', () => {
    expect(read('a b\n1    2\n  33 4', { delimiter: 'spaces' }).rows).toEqual([
      { a: 1, b: 2 },
      { a: 33, b: 4 },
    ]);
    expect(() => read('a  b\n1  2\nx-y-z', { delimiter: 'spaces' })).toThrow('do not line up');
  });

  test('may be padded with no-break spaces', () => {
    expect(read('a\u00a0\u00a0b\n1 \u00a02').rows).toEqual([{ a: 1, b: 2 }]);
  });

  test('are not seen in one column of text', () => {
    expect(read('Full name\nAda  King\nAl  Jo').rows).toEqual([
      { 'Full name': 'Ada  King' },
      { 'Full name': 'Al  Jo' },
    ]);
  });
});

describe('quotes and apostrophes', () => {
  test.each(['"a","b"\r\n"1","2"\r\n', 'a,b\r\n"1","2"\r\n', '"a","b"\r\n1,2\r\n', '"a",b\n"1",2\n'])(
    'do not make text of %j',
    (file) => {
      expect(read(file).rows).toEqual([{ a: 1, b: 2 }]);
    },
  );

  test('that an export adds give way to options', () => {
    const file = `"a",b\r\n"1",'=1\r\n`;
    expect(read(file).rows).toEqual([{ a: '1', b: '=1' }]);
    expect(read(file, { type: ['a=number'], keepApostrophes: true }).rows).toEqual([{ a: 1, b: "'=1" }]);
  });
});

test('an option in a message is safe to paste into a shell', () => {
  expect(readColumn(['1', "$(it's)", '2']).notes).toContain(String.raw`--null '$(it'\''s)'`);
});
