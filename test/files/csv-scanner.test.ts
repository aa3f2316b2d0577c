import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CsvScanner } from '../../src/files/csv/csv-scanner.js';
import { PlainNumber } from '../../src/files/csv/plain-number.js';
import { newJob } from '../../src/files/read-job.js';
import { asFlag, checkReadOptions } from '../../src/files/read-options.js';
import { read } from './read.js';

const RUNS = { seed: 11, numRuns: 1000 };

test('splits records as csv-parse does', () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'é', '¨', '"', ',', '§', ' ', '\u00a0', '\r', '\n') });
  const records = fc.array(fc.array(fc.tuple(text, fc.boolean()), { minLength: 1 }), { minLength: 1 });
  fc.assert(
    fc.property(records, fc.constantFrom(',', '§'), fc.constantFrom('\n', '\r\n', '\r'), (cells, delimiter, end) => {
      const written = ([cell, isQuoted]) =>
        isQuoted ? ` "${cell.replaceAll('"', '""')}"` : `${cell.replaceAll(/["\r\n]/g, '')}x"\u00a0`;
      const file = cells.map((record) => record.map(written).join(delimiter) + end).join('');
      const job = newJob(checkReadOptions({}, asFlag), () => {});
      const scanner = new CsvScanner({ bytes: Buffer.from(file), firstLine: 1, delimiter, quote: '"' }, job);
      const found: string[][] = [];
      while (scanner.next()) found.push(scanner.texts());
      expect(found).toEqual(
        parse(file, { delimiter, record_delimiter: end, trim: true, relax_quotes: true, relax_column_count: true }),
      );
    }),
    RUNS,
  );
});

test('a plain number has the value that Number gives', () => {
  const number = new PlainNumber();
  fc.assert(
    fc.property(fc.stringMatching(/^-?(0|[1-9]\d{0,6})(\.\d{1,7})?$/), (text) => {
      expect(number.read(Buffer.from(text), 0, text.length) && number.value).toBe(Number(text));
    }),
    RUNS,
  );
});

test('reading numbers from bytes changes no row and no note', () => {
  const cell = fc.oneof(
    fc.stringMatching(/^-?\d{1,4}([.,]\d{1,4})?$/),
    fc.constantFrom('', 'x', '12.2024', '01.2024', '3.10', '5%'),
  );
  const outcomeOf = (file, options) => {
    try {
      const { rows, notes, columns } = read(file, options);
      return { rows, notes: notes.filter((note) => !note.includes('stays text')), columns };
    } catch (error: any) {
      return error.message;
    }
  };
  fc.assert(
    fc.property(fc.array(fc.tuple(cell, cell), { maxLength: 6 }), (rows) => {
      const file = ['a;b', ...rows.map((cells) => cells.join(';'))].join('\n');
      // With a text for null, every cell goes by way of its text.
      expect(outcomeOf(file, {})).toEqual(outcomeOf(file, { null: ['unused'] }));
    }),
    RUNS,
  );
});
