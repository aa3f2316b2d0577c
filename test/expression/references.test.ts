import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { round } from '../../src/engine/expression/functions/round.js';
import { DAY, dateOf, firstDayOf } from '../../src/engine/expression/time/calendar.js';
import { lowerCase, upperCase } from '../../src/engine/values/letter-case.js';
import { seeded } from '../support/arbitraries.js';
import { evaluate, evaluateAll } from './evaluate.js';

// What is worked out in Rowcast for the sake of speed or of replay, against JavaScript's own ways of doing it.

const check = (...parts) => fc.assert(fc.property(...parts), seeded(3000));

test('round agrees with decimal formatting', () => {
  const formats = Array.from(
    { length: 13 },
    (_, digits) => new Intl.NumberFormat('en', { maximumFractionDigits: digits, useGrouping: false }),
  );
  const agrees = (number, digits) => {
    expect(round(number, digits) + 0).toBe(Number(formats[digits].format(String(number))) + 0);
  };
  const digits = fc.nat(12);
  check(fc.double({ min: -1e18, max: 1e18, noNaN: true }), digits, agrees);
  check(fc.integer(), fc.nat(14), digits, (whole, shift, kept) => agrees(Number(`${whole}e-${shift}`), kept));
  check(fc.bigInt(-(10n ** 14n), 10n ** 14n), digits, (whole, kept) => agrees(Number(`${whole}5e-${kept + 1}`), kept));
});

test('every day of the years 0 to 9999 has its date', () => {
  const wrong = [];
  const date = new Date('0000-01-01T00:00:00Z');
  for (let time = date.getTime(); date.getUTCFullYear() < 10_000; time = date.setTime(time + DAY)) {
    const { year, month, day } = dateOf(time);
    const isRight = year === date.getUTCFullYear() && month === date.getUTCMonth() + 1 && day === date.getUTCDate();
    if (!isRight || (firstDayOf(year, month) + day - 1) * DAY !== time) wrong.push(time);
  }
  expect(wrong.slice(0, 5)).toEqual([]);
});

test('times are read and cut as Date does it, as text or as milliseconds', () => {
  const dates = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-30'), noInvalidDate: true });
  check(dates, fc.constantFrom('Z', '+05:30', '-11:00'), (date, zone) => {
    const iso = date.toISOString();
    const both = (text, result) =>
      expect(evaluateAll(text, [{ t: iso }, { t: date.getTime() }])).toEqual([result, result]);
    both("date_trunc('second', t)", `${iso.slice(0, 19)}Z`);
    both("date_trunc('hour', t)", `${iso.slice(0, 13)}:00:00Z`);
    both("date_trunc('month', t)", `${iso.slice(0, 7)}-01`);
    both(
      "date_trunc('week', t)",
      new Date(date.getTime() - ((date.getUTCDay() + 6) % 7) * DAY).toISOString().slice(0, 10),
    );
    both("date_part('minute', t)", date.getUTCMinutes());
    const zoned = iso.replace('Z', zone);
    expect(evaluate('epoch_ms(t)', { t: zoned })).toBe(Date.parse(zoned));
  });
});

test('a path finds every part of any JSON', () => {
  const tricky = fc.string({ unit: fc.constantFrom(...Array.from('a"\\\',:[]{}\n🚀')), maxLength: 4 });
  const { json } = fc.letrec((tie) => ({
    json: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(tricky, fc.integer(), fc.boolean(), fc.constant(null)),
      fc.array(tie('json'), { maxLength: 3 }),
      fc.dictionary(tricky, tie('json'), { maxKeys: 3 }),
    ),
  }));
  check(json, (cell) => {
    const visit = (path, part) => {
      expect(evaluate(path, { cell })).toEqual(part);
      expect(evaluate(`coalesce(${path}.absent, ${path}[3])`, { cell })).toBeNull();
      if (typeof part !== 'object' || part === null) return;
      for (const [key, item] of Object.entries(part)) {
        visit(`${path}[${Array.isArray(part) ? key : `'${key.replaceAll("'", "''")}'`}]`, item);
      }
    };
    visit('cell', cell);
  });
});

test('long, repetitive parts are found where JavaScript finds them', () => {
  const runs = (maxLength) =>
    fc
      .array(fc.constantFrom('a'.repeat(17), 'ab'.repeat(9), 'a', 'b'), { minLength: 1, maxLength, size: 'max' })
      .map((pieces) => pieces.join(''));
  check(runs(60), runs(4), (s, part) => {
    expect(evaluate('contains(s, part)', { s, part })).toBe(s.includes(part));
    expect(evaluate("replace(s, part, '-')", { s, part })).toBe(s.replaceAll(part, '-'));
  });
});

// No code point above these has a case.
const letters = Array.from({ length: 0x20000 }, (_, point) => String.fromCodePoint(point)).join(' ');

test('the case mappings never change', () => {
  const digest = createHash('sha256').update(lowerCase(letters)).update(upperCase(letters)).digest('hex');
  expect(digest).toBe('3f8e4208636ae169dc6a17a840ca553fbb03032f894c1390a43c8fc0c50e3ff8');
});

test.runIf(process.versions.unicode === '17.0')('the case mappings are those of Unicode 17.0', () => {
  expect(
    letters
      .split(' ')
      .filter((letter) => lowerCase(letter) !== letter.toLowerCase() || upperCase(letter) !== letter.toUpperCase()),
  ).toEqual([]);
});

test('a sigma that ends a word takes its final form', () => {
  expect(lowerCase('ΟΔΟΣ ΣΟΦΟΣ, Σ ΑΣΑ')).toBe('οδος σοφος, σ ασα');
});
