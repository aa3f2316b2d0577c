import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { read } from './read.js';

const TEXT = 'name,price\nZoë “Z” Müller,5 €\nação,x\n';
const ROWS = [
  { name: 'Zoë “Z” Müller', price: '5 €' },
  { name: 'ação', price: 'x' },
];

test.each([
  ['utf-8', false],
  ['utf-8', true],
  ['utf-16le', true],
  ['utf-16be', true],
  ['utf-16le', false],
  ['utf-16be', false],
  ['utf-32le', true],
  ['windows-1252', false],
] as const)('%s (byte-order mark: %s) needs no option', (encoding, addBOM) => {
  expect(read(iconv.encode(TEXT, encoding, { addBOM })).rows).toEqual(ROWS);
  expect(read(iconv.encode(JSON.stringify(ROWS), encoding, { addBOM })).rows).toEqual(ROWS);
});

test('the guess of windows-1252 shows a word, and names the option', () => {
  expect(read(iconv.encode(TEXT, 'windows-1252')).notes[0]).toMatch(/windows-1252: line 2 holds "Zoë".*--encoding/);
});

test.each([
  ['windows-1251', 'Москва'],
  ['shift_jis', '東京タワー'],
  ['gbk', '北京市'],
  ['euc-kr', '서울특별시'],
  ['cp850', 'Orléans'],
] as const)('%s is refused until it is named', (encoding, city) => {
  const file = iconv.encode(`city,n\n${city},1\n`, encoding);
  expect(() => read(file)).toThrow(/line 2.*--encoding/i);
  expect(read(file, { encoding }).rows).toEqual([{ city, n: 1 }]);
});

test('a byte-order mark outranks the option', () => {
  expect(read(`\ufeff${TEXT}`, { encoding: 'windows-1251' }).rows).toEqual(ROWS);
});

test('bytes that do not fit the encoding name their line, and are never replaced', () => {
  const stray = Buffer.concat([Buffer.from('a\r\nMüller\r\nZo'), Buffer.from([0xeb])]);
  expect(() => read(stray)).toThrow('Line 3 has a byte that is not UTF-8');
  expect(() => read(Buffer.from('a\nZo\xeb', 'latin1'), { encoding: 'utf-8' })).toThrow('Line 2');
  expect(() => read(Buffer.from('a\nb\n\x81', 'latin1'), { encoding: 'shift_jis' })).toThrow('Line 3');
  expect(() => read(Buffer.from('\ufeffa\nb\ud800\n', 'utf16le'))).toThrow('Line 2');
  expect(() => read(Buffer.from('\ufeffa\nbc', 'utf16le').subarray(0, -1))).toThrow('Line 2');
});

test.each(['utf-8', 'utf-16le', 'gb18030'] as const)('characters survive at the edges of slices in %s', (encoding) => {
  for (const padding of ['', 'x', 'xx', 'xxx']) {
    const cell = padding + '😀'.repeat(40_000);
    const file = iconv.encode(`a\n${cell}`, encoding);
    expect(read([file.subarray(0, 1001), file.subarray(1001)], { encoding }).rows).toEqual([{ a: cell }]);
  }
});

test.each(['klingon', 'base64', 'hex', ''])('the encoding %j is refused', (encoding) => {
  expect(() => read(TEXT, { encoding })).toThrow('is not known');
});

test.each([
  ['an old workbook', Buffer.from([0xd0, 0xcf, 0x11, 0xe0, 0xa1, 0xb1]), /\.xls.*CSV UTF-8/],
  ['other bytes', Buffer.from(Array.from({ length: 999 }, (_, at) => (at * 37) % 256)), /binary.*CSV/],
  ['a file of zeros', Buffer.alloc(100), /binary/],
  ['a web page', '<!DOCTYPE html>\n<html>', /HTML.*CSV/],
  ['a fenced block', '```csv\na,b\n1,2\n```', /code fence/],
  ['an empty file', '', /empty/],
  ['a sep= line alone', 'sep=;', /no header and no rows/],
  ["DOS's end-of-file mark alone", '\x1a', /no header and no rows/],
  ['a blank file', '\n \n,,\n', /no header and no rows/],
])('%s is refused with what to do', (_, file, message) => {
  expect(() => read(file, { filename: 'data.csv' })).toThrow(message);
});
