import fc from 'fast-check';
import { expect, test } from 'vitest';
import { closest } from '../../src/engine/expression/expression-error.js';
import { FUNCTIONS } from '../../src/engine/expression/functions/catalog.js';
import {
  MAX_EXPRESSION_DEPTH,
  MAX_EXPRESSION_LENGTH,
  MAX_EXPRESSION_NESTING,
  MAX_TEXT_REWRITES,
} from '../../src/engine/expression/limits.js';
import { leavesOf } from '../../src/engine/expression/tree.js';
import { seeded } from '../support/arbitraries.js';
import { evaluate, parse, refusalOf } from './evaluate.js';

const value = (held) => ({ kind: 'value', value: held });
const call = (name, ...args) => ({ kind: 'call', name, args });
const path = (name, at, ...steps) => ({ kind: 'path', name, steps, at });

test.for([
  ['a.b[0]."c d"', path('a', 0, 'b', 0, 'c d')],
  ['a != -1', call('<>', path('a', 0), value(-1))],
  ['a AND b and c', call('and', path('a', 0), path('b', 6), path('c', 12))],
  ['a not in (1, 2)', call('not', call('in', path('a', 0), value(1), value(2)))],
  ['case when a then 1 end', call('case', path('a', 10), value(1), value(null))],
  ['count', path('count', 0)],
  ['COUNT(orders)', { kind: 'rollUp', total: 'count', path: path('orders', 6), filter: undefined, at: 0 }],
  [
    'sum(o.n) filter (where paid)',
    { kind: 'rollUp', total: 'sum', path: path('o', 4, 'n'), filter: path('paid', 23), at: 0 },
  ],
  [" claim('sub')", { kind: 'claim', name: 'sub', at: 1 }],
  ['now()', { kind: 'now', name: '', at: 0 }],
  ['row_id()', { kind: 'rowId' }],
])('the tree of %s', ([text, tree]) => {
  expect(parse(text)).toEqual(tree);
});

test("leaves come in order, without those of a roll-up's filter", () => {
  const leaves = leavesOf(parse('a + 1 + count(o) filter (where b) * abs(a)'));
  expect(leaves.map((leaf) => leaf.name ?? leaf.kind)).toEqual(['a', 'rollUp', 'a']);
});

// ▸ marks the place that the error must point at.
test.for([
  ['▸', 'Expected a value, but the expression ends.'],
  ['a + ▸', 'after "a + "'],
  ['a ▸== 1', 'Use = to'],
  ['a ▸&& b', 'Use "and"'],
  ['a ▸| b', 'Use "or"'],
  ['▸!a', 'Use "not"'],
  ['a ▸=> 1', 'Use >='],
  ['a▸≤1', 'Use <='],
  ['a▸≠1', 'Use <>'],
  ['a ▸** 2', 'x * x'],
  ['a▸×2', '* to multiply'],
  ['a ▸?? 0', 'coalesce'],
  ['a ▸? 1 : 2', 'case when'],
  ['a▸::text', 'text(x)'],
  ["a▸->'b'", 'Use a dot'],
  ['5▸--3', 'no comments'],
  ['a = ▸‘b’', 'straight quotes'],
  ['a▸;', 'Remove the semicolon'],
  ['▸#a', '"#" has no meaning'],
  ["a = ▸'b''", "no closing '"],
  ['▸"a', 'no closing "'],
  ["'it'▸s' || 'x''", "write ''"],
  ['▸2nd', 'starts with a digit'],
  ['▸1e999', 'too large'],
  ['Unit ▸price', 'has spaces in double quotes'],
  ['a ▸adn b', 'Did you mean "and"?'],
  ["a ▸like 'b%'", 'starts_with'],
  ["a not ▸like 'b%'", 'starts_with'],
  ["a ▸contains 'b'", 'write its name first'],
  ['a not ▸null', 'is not null'],
  ['a is ▸true', 'Use = or <>'],
  ['1 < a ▸< 3', 'cannot be chained'],
  ['a = ▸not b', 'round brackets around "not"'],
  ['a in ▸[1]', 'round brackets'],
  ['a in (▸)', 'Expected a value'],
  ['a between 1 ▸or 2', 'Expected "and"'],
  ['▸When > 1', 'double quotes: "When"'],
  ['▸[Unit price]', 'column name in double quotes'],
  ['(a▸', 'Expected ")"'],
  ['a▸)', 'No bracket is open'],
  ['abs(1 ▸2)', 'Expected "," or ")"'],
  ['case when a then 1▸', 'Expected "when", "else" or "end"'],
  ['case when a ▸than 1 end', 'Did you mean "then"?'],
  ['case when a then 1 ▸elif b', 'another "when'],
  ['a.▸', 'a name after the dot'],
  ['a▸.0', 'tags[0]'],
  ['a[▸-1]', 'a whole number from 0'],
  ['a[▸"b"]', 'single quotes'],
  ['1 + ▸Lenght(a)', 'no function "Lenght". Did you mean length?'],
  ['▸startsWith(a, b)', 'Did you mean starts_with?'],
  ['▸if(a, 1, 2)', 'case when'],
  ['▸pow(a, 2)', 'machines differ'],
  ['▸constructor(a)', 'There is no function "constructor".'],
  ['▸round()', 'round takes 1 or 2 arguments, but has 0. Write round(number[, digits]).'],
  ['▸abs(1, 2)', 'takes 1 argument, but has 2'],
  ['▸coalesce()', 'takes 1 or more arguments'],
  ['▸now(1)', 'takes no arguments'],
  ['claim(▸"sub")', 'single quotes'],
  ['date_trunc(▸"hour", at)', "single quotes, as in 'hour'"],
  ["date_trunc(▸'hours', at)", "Did you mean 'hour'?"],
  ["date_part(▸'dow', at)", 'Use one of year, quarter'],
  ['▸count(*)', 'count(orders)'],
  ['▸sum(amount)', 'sum(orders.amount)'],
  ['▸sum(o.a * o.b)', 'computed column of the linked table'],
  ['▸max(a, b)', 'greatest(a, b)'],
  ['count(o) filter (▸a > 1)', '"(where"'],
])('%s is refused with: %s', ([marked, advice]) => {
  expect(refusalOf(marked.replace('▸', ''))).toMatchObject({
    code: 'BAD_USER_INPUT',
    details: { position: marked.indexOf('▸') + 1 },
    message: expect.stringContaining(advice),
  });
});

test('a message has the name, the position, a short excerpt and the correction', () => {
  expect(refusalOf(`price == ${'1 + '.repeat(100)}1`).message).toBe(
    'expression has an error at position 7, near "== 1 + 1 + 1 + 1 + 1 + 1…". Use = to test for equality.',
  );
});

test('the closest candidate is suggested only if it is near', () => {
  const links = ['customers', 'customer', 'orders'];
  expect(['custmer', 'ORDERS', 'odrers', 'region'].map((word) => closest(word, links))).toEqual([
    'customer',
    'orders',
    'orders',
    undefined,
  ]);
});

const wrapped = (before, after) => (times) => `${before.repeat(times)}a${after.repeat(times)}`;

test.for([
  ['spaces', 'maxExpressionLength', MAX_EXPRESSION_LENGTH - 1, wrapped(' ', '')],
  ['brackets', 'maxExpressionNesting', MAX_EXPRESSION_NESTING, wrapped('(', ')')],
  ['calls', 'maxExpressionNesting', MAX_EXPRESSION_NESTING, wrapped('abs(', ')')],
  ['signs', 'maxExpressionNesting', MAX_EXPRESSION_NESTING, wrapped('- ', '')],
  ['not', 'maxExpressionNesting', MAX_EXPRESSION_NESTING, wrapped('not ', '')],
  ['case', 'maxExpressionNesting', MAX_EXPRESSION_NESTING, wrapped('case ', ' when 1 then 1 when 2 then 2 end')],
  ['in', 'maxExpressionNesting', MAX_EXPRESSION_NESTING, wrapped('a in (', ')')],
  ['roll-ups', 'maxExpressionNesting', MAX_EXPRESSION_NESTING, wrapped('count(o) filter (where ', ')')],
  ['changes of case', 'maxTextRewrites', MAX_TEXT_REWRITES, wrapped('lower(a) || ', '')],
  ['a sum', 'maxExpressionDepth', MAX_EXPRESSION_DEPTH, wrapped('', '+a')],
  [
    'a sum in a filter',
    'maxExpressionDepth',
    MAX_EXPRESSION_DEPTH - 1,
    (times) => `count(o) filter (where a${'+a'.repeat(times)})`,
  ],
])('%s: evaluated up to %s, and refused past it', ([, limit, most, make]) => {
  expect(() => evaluate(make(most), { a: 1 })).not.toThrow();
  expect(refusalOf(make(most + 1))).toMatchObject({ code: 'LIMIT_EXCEEDED', details: { limit } });
});

test('conditions and lists are limited by length alone', () => {
  expect(evaluate(`${'a=0 or '.repeat(2800)}a=1`, { a: 1 })).toBe(true);
  expect(evaluate(`a in (${'0,'.repeat(9900)}1)`, { a: 1 })).toBe(true);
});

const ATOMS = [
  'a',
  'b',
  'a.x',
  'b[0]',
  '0',
  '-1',
  '2.5',
  '1e308',
  "''",
  "'day'",
  "'2001-01-31'",
  'null',
  'true',
  'now()',
  'count(o)',
];
const PIECES = [
  ...`( ) [ ] , . ' " - * || = < ! and not is in between case when then else end filter where sum( claim(`.split(' '),
  '',
];
const { wellFormed } = fc.letrec<Record<string, string>>((tie) => {
  const inner = tie('wellFormed');
  return {
    wellFormed: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...ATOMS),
      fc
        .tuple(inner, fc.constantFrom(...'+ - * / % || = <> < >= and or in'.split(' ')), inner)
        .map(([a, sign, b]) => `((${a}) ${sign} (${b}))`),
      fc.tuple(inner, inner, inner).map(([a, b, c]) => `case when ${a} then ${b} else ${c} end`),
      fc
        .constantFrom(...FUNCTIONS)
        .chain(([name, { fewest, most }]) =>
          fc
            .array(inner, { minLength: fewest, maxLength: Math.min(most, 3) })
            .map((args) => `${name}(${args.join(', ')})`),
        ),
    ),
  };
});
const edit = fc.tuple(
  fc.nat(),
  fc.nat(3),
  fc.oneof(fc.constantFrom(...PIECES), fc.string({ unit: 'binary', maxLength: 2 })),
);
const damaged = fc
  .tuple(wellFormed, fc.array(edit, { maxLength: 2 }))
  .map(([whole, edits]) =>
    edits.reduce(
      (text, [at, cut, piece]) =>
        text.slice(0, at % (text.length + 1)) + piece + text.slice((at % (text.length + 1)) + cut),
      whole,
    ),
  );
const soup = fc.array(fc.constantFrom(...ATOMS, ...PIECES), { maxLength: 8 }).map((pieces) => pieces.join(' '));

test('any text is refused at a place within it, or gives a JSON value', () => {
  const seen = { refused: 0, evaluated: 0 };
  const cell = fc.jsonValue({ maxDepth: 2 });
  const property = fc.property(fc.oneof(wellFormed, damaged, soup), cell, cell, (text, a, b) => {
    const refusal = refusalOf(text);
    seen[refusal ? 'refused' : 'evaluated']++;
    if (refusal) {
      expect(refusal.code).toBe('BAD_USER_INPUT');
      expect(refusal.details.position).toSatisfy((position) => position >= 1 && position <= text.length + 1);
    } else {
      const result = evaluate(text, { a, b });
      // -0, NaN and Infinity would not come back.
      expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
    }
  });
  fc.assert(property, seeded(20_000));
  expect(Math.min(seen.refused, seen.evaluated)).toBeGreaterThan(5000);
});
