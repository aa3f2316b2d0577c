import { describe, expect, test } from 'vitest';
import { read } from './read.js';

const ROWS = [
  { id: 1, name: 'Ada', score: 3.5 },
  { id: 2, name: 'Bob', score: 12 },
];
const CLEAN = 'id,name,score\n1,Ada,3.5\n2,Bob,12\n';

describe('a file gives the rows of its clean twin', () => {
  test.each([
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['mixed line ends', 'id,name,score\r\n1,Ada,3.5\r2,Bob,12\n'],
    ['no last line end', CLEAN.trim()],
    ["DOS's end-of-file mark", `${CLEAN}\x1a`],
    ['semicolons', CLEAN.replaceAll(',', ';')],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['pipes', CLEAN.replaceAll(',', '|')],
    ['a sep= line', `sep=^\r\n${CLEAN.replaceAll(',', '^')}`],
    ['a sep= line after a byte-order mark', `\ufeffsep=;\n${CLEAN.replaceAll(',', ';')}`],
    ['quotes on every cell', CLEAN.replaceAll(/[\w.]+/g, '"$&"')],
    ['spaces around cells', ' id , "name" ," score "\n1, Ada ," 3.5"\n 2 , "Bob" , 12\n'],
    ['empty rows', '\n\nid,name,score\n\n1,Ada,3.5\n,,\n  \n2,Bob,12\n,,\n\n'],
    ['empty columns at the end', CLEAN.replaceAll('\n', ',,\n')],
    ['empty cells beyond the header', 'id,name,score\n1,Ada,3.5,,\n2,Bob,12,\n'],
    ['an empty first column', CLEAN.replaceAll(/^(?=.)/gm, ',')],
  ])('with no note: %s', (_, file) => {
    expect(read(file)).toMatchObject({ rows: ROWS, notes: [] });
  });

  test.each([
    ['a title', `Scores\n${CLEAN}`, 2],
    ['a title and a gap', `Scores\n\n${CLEAN}`, 3],
    ['a title as a spreadsheet pads it', `Scores,,\n,,\n${CLEAN}`, 3],
    ['a padded title and no gap', `Scores,,\n${CLEAN}`, 2],
    ['a title with a comma', `Scores, by name\n${CLEAN}`, 2],
    ['a title with a comma over semicolons', `Scores, 2024\n\n${CLEAN.replaceAll(',', ';')}`, 3],
    ['comments', `# made by a script\n# do not edit\n${CLEAN}`, 3],
    ['export details', `Exported,2024-01-31\nBy,Ada\n\n${CLEAN}`, 4],
    ['export details as wide as the table', `Exported,2024-01-31,UTC\n\n${CLEAN}`, 3],
    ['group names', `Person,,Result\n${CLEAN}`, 2],
  ])('with a note on the header: %s', (_, file, line) => {
    const { rows, notes } = read(file);
    expect(rows).toEqual(ROWS);
    expect(notes).toEqual([expect.stringMatching(`^Line ${line} was taken for the header.*--header 1`)]);
  });
});

describe('the header', () => {
  test('may be all text, or years, under a title', () => {
    expect(read('Our staff\nname,city\nAda,Oslo').rows).toEqual([{ name: 'Ada', city: 'Oslo' }]);
    expect(read('Sales\nland,2019,2020\nPeru,1,2').rows).toEqual([{ land: 'Peru', 2019: 1, 2020: 2 }]);
  });

  test('may stand alone over numbers, under a title and a gap', () => {
    expect(read('Prices\n\nprice\n1\n2').rows).toEqual([{ price: 1 }, { price: 2 }]);
    expect(read('price\nunknown\n1\n2').rows).toHaveLength(3);
  });

  test('gets a note if it comes again', () => {
    expect(read('a,b\nx,y\na,b\nz,w').notes).toEqual([expect.stringContaining('Line 3 repeats the header')]);
  });

  test('is not mistaken for a title', () => {
    expect(read('name,city\n\nAda,Oslo\nBob,Rome').rows).toHaveLength(2);
    expect(read('name,,\nAda,x,y\nBob,z,w').rows).toHaveLength(2);
    expect(read(',name,age\nx,Ada,unknown\ny,Bob,3').rows).toHaveLength(2);
    expect(read('id,tags\n1,a|b\n2,c|d').rows).toEqual([
      { id: 1, tags: 'a|b' },
      { id: 2, tags: 'c|d' },
    ]);
  });

  test('can be named, even below a title that is no valid CSV', () => {
    expect(read(`"Best" scores\n${CLEAN}`, { header: '2' })).toMatchObject({ rows: ROWS, notes: [] });
    expect(() => read(CLEAN, { header: '9' })).toThrow('ends before line 9');
  });

  test('gets a note if it looks like data, and can be absent', () => {
    expect(read('Ada,3\nBob,4').notes[0]).toContain('--header none');
    expect(read('Ada,3', { header: 'none' })).toMatchObject({ rows: [{ column_1: 'Ada', column_2: 3 }], notes: [] });
  });

  test('loses no data to blank or repeated names', () => {
    const { rows, notes } = read('a, a ,,a_2,a,column_3\n1,2,3,4,5,6');
    expect(rows).toEqual([{ a: 1, a_3: 2, column_3_2: 3, a_2: 4, a_4: 5, column_3: 6 }]);
    expect(notes).toHaveLength(3);
  });

  test('may hold any name', () => {
    const [row] = read('__proto__,constructor,10\nx,y,z').rows;
    expect(JSON.stringify(row)).toBe('{"10":"z","__proto__":"x","constructor":"y"}');
  });

  test('alone gives no rows, and says so', () => {
    expect(read('a,b\n')).toMatchObject({ rows: [], notes: ['The file has a header, but no rows.'] });
  });
});

describe('the delimiter', () => {
  test('is told from decimal commas and from commas in names', () => {
    expect(read('item;price, net\nnail;1,5\nbolt;2,25').rows).toEqual([
      { item: 'nail', 'price, net': 1.5 },
      { item: 'bolt', 'price, net': 2.25 },
    ]);
    expect(read('last, first\tn\nKing, Ada\t1').rows).toEqual([{ 'last, first': 'King, Ada', n: 1 }]);
  });

  test('is not swayed by a short row', () => {
    const { rows, notes } = read('item;price, net;unit\nnail;1,5;kg\nbolt;2,25');
    expect(rows[1]).toEqual({ item: 'bolt', 'price, net': 2.25 });
    expect(notes[0]).toContain('taken to be a semicolon');
  });

  test('is asked for when two fit equally', () => {
    expect(() => read('a,b;c\nx,y;z')).toThrow('--delimiter comma or --delimiter semicolon');
    expect(read('a,b;c\nx,y;z', { delimiter: 'semicolon' }).rows).toEqual([{ 'a,b': 'x,y', c: 'z' }]);
  });

  test('is not looked for in a file of one column', () => {
    expect(read('price\n1,5\n2').rows).toEqual([{ price: 1.5 }, { price: 2 }]);
    expect(read('note\nthis; that\nplain').rows).toEqual([{ note: 'this; that' }, { note: 'plain' }]);
    expect(read('name\nKing, Ada\nDoe, Jo', { filename: 'a.tsv' }).rows).toEqual([
      { name: 'King, Ada' },
      { name: 'Doe, Jo' },
    ]);
  });

  test('is suggested if it is a rare one', () => {
    expect(read('a b\n1 2').notes).toEqual([expect.stringContaining('--delimiter " "')]);
    expect(read('a b\n1 2', { delimiter: ' ' }).rows).toEqual([{ a: 1, b: 2 }]);
  });

  test('is found after a header that starts like JSON', () => {
    expect(read('[id],{name}\n1,x').rows).toEqual([{ '[id]': 1, '{name}': 'x' }]);
  });
});

describe('cells', () => {
  test('keep what is inside their quotes, and a quote inside plain text', () => {
    expect(read('a,b,c\n" x, ""y""\r\nz ",5" nail,""').rows).toEqual([{ a: ' x, "y"\r\nz ', b: '5" nail' }]);
  });

  test('may have another quote, or none', () => {
    expect(read("a,b\n'x,''y',\"", { quote: "'" }).rows).toEqual([{ a: "x,'y", b: '"' }]);
    expect(read('a\tb\n"Al" Jo\t"x', { quote: 'none' }).rows).toEqual([{ a: '"Al" Jo', b: '"x' }]);
  });

  test('are missing where a row is short, with a note', () => {
    const { rows, notes } = read('a,b\n1,2\n3\n4');
    expect(rows).toEqual([{ a: 1, b: 2 }, { a: 3 }, { a: 4 }]);
    expect(notes[0]).toContain('Line 3 has fewer cells than the header, as do 1 more');
  });

  test('of a row of totals are kept, with a note', () => {
    expect(read('a,n\nx,1\nTotal,1').notes).toEqual([expect.stringContaining('Line 3 looks like a row of totals')]);
  });
});

test.each([
  ['a quote that is never closed', 'a,b\n1,2\n3,"x\n4,y\n', /line 3 has a broken quote: it is never closed/],
  ['a quote that the next row closes', 'a,b\n1,"x\n2,"y"\n', /line 2 has a broken quote: text follows/],
  ['text after a quote', 'a;b\n1;"x" y\n', /line 2 has a broken quote.*--quote none/],
  ['a cell too many', 'a,b\n1,2\n3,4,5\n', /Line 3 has 3 cells, but line 1 has only 2/],
  ['a cell too many in every row', 'a,b\n1,2,3\n4,5,6\n', /Line 2 has 3 cells/],
  ['a word too many in every row', 'a,b\nu,v,w\nx,y,z\n', /Line 2 has 3 cells/],
  ['a cell too many under one name', 'name\nAda,1\nBob,2\n', /Line 2 has 2 cells/],
  ['a word that may be a title or a name', 'name\nKing;Ada\nDoe;Jo\n', /Line 2 has 2 cells.*--header LINE/],
  ['a fault after a title and line ends in quotes', 'Title\r\n\r\na,b\r\n"x\r\ny",1\r\n\r\nz,2,3', /Line 7 has 3/],
  ['a fault far down', `a,b\n${'1,2\n'.repeat(5000)}1,2,3`, /Line 5002 has 3/],
])('%s names its line', (_, file, message) => {
  expect(() => read(file)).toThrow(message);
});

describe('row ids', () => {
  test('are the text of their cells, which stay in the row', () => {
    expect(read(CLEAN, { id: 'id' })).toMatchObject({ rowIds: ['1', '2'], rows: ROWS });
    expect(read('zip\n00501\n501', { id: 'zip' }).rowIds).toEqual(['00501', '501']);
    expect(read(CLEAN).rowIds).toBeNull();
  });

  test.each([
    ['id,n\n7,1\n\n8,2\n7,3', 'Line 5 repeats the id "7" of line 2'],
    ['[{"id":7},{"id":"7"}]', 'Line 1 repeats the id "7" of line 1 (rows 1 and 2)'],
    ['id,n\n7,1\n,2', 'Line 3 has no value in the id column "id"'],
    ['{"id":1}\n{"id":null}', 'Line 2 has no value'],
    ['ID,n\n7,1', 'The file has no column "id". It has "ID", "n".'],
  ])('are refused in %j', (file, message) => {
    expect(() => read(file, { id: 'id' })).toThrow(message);
  });
});

test.each([
  [{ format: 'ods' }, '--format ods is not understood. Give one of csv, tsv, json, ndjson, xlsx, parquet, arrow.'],
  [{ skipLines: '0' }, '--skip-lines 0 is not understood'],
  [{ skipLines: '3..2' }, 'is not understood'],
  [{ skipLines: '4' }, 'The file ends with line 3'],
  [{ skipLines: '-4' }, 'The file ends with line 3'],
  [{ sheet: 'a' }, 'not a workbook'],
  [{ rowsAt: 'a' }, 'not JSON'],
  [{ dropId: true }, '--drop-id needs --id'],
  [{ delimiter: '::' }, '--delimiter'],
  [{ delimiter: '"' }, '--delimiter'],
  [{ quote: '' }, '--quote'],
  [{ header: '0' }, '--header 0'],
  [{ dateOrder: 'us' }, '--date-order us'],
  [{ type: ['id=integer'] }, 'COLUMN=TYPE'],
  [{ type: ['age=text'] }, 'The file has no column "age"'],
])('the option %j is refused', (options, message) => {
  expect(() => read(CLEAN, options)).toThrow(message);
});
