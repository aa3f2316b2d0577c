import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FUNCTIONS } from '../../src/engine/expression/functions/catalog.js';
import * as limits from '../../src/engine/expression/limits.js';
import { evaluate, refusalOf } from './evaluate.js';

const page = readFileSync(new URL('../../docs/expressions.md', import.meta.url), 'utf8');
const linesIn = (language) =>
  [...page.matchAll(new RegExp(`^\`\`\`${language}\n([^\`]*)\n`, 'gm'))].flatMap(([, code]) => code.split('\n'));
const row = JSON.parse(linesIn('json').join(''));
const examples = [...page.matchAll(/^\| `([^`]+)` +\| `([^`]+)` /gm)].map(([, text, result]) => [
  text.replaceAll('\\|', '|'),
  JSON.parse(result),
]);

test.for(examples)('%s gives %j', ([text, result]) => {
  expect(evaluate(text, row)).toEqual(result);
});

test.for(linesIn('sql'))('%s parses', (text) => {
  expect(refusalOf(text)).toBeUndefined();
});

test('every function has an example', () => {
  expect([...FUNCTIONS.keys()].filter((name) => !examples.some(([text]) => text.startsWith(`${name}(`)))).toEqual([]);
});

test('the message and the limits shown are the real ones', () => {
  expect(linesIn('text')).toEqual([refusalOf("status == 'open'").message]);
  const shown = [...page.matchAll(/^\|[^|]+\| ([\d,]+) +\|/gm)].map(([, digits]) => Number(digits.replaceAll(',', '')));
  expect(shown).toEqual([
    limits.MAX_EXPRESSION_LENGTH,
    limits.MAX_EXPRESSION_NESTING,
    limits.MAX_EXPRESSION_DEPTH,
    limits.MAX_TEXT_REWRITES,
    limits.MAX_TEXT_LENGTH,
  ]);
});
