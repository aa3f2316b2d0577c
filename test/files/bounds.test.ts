import { expect, test } from 'vitest';
import { runNow } from '../../src/engine/steps.js';
import { MAX_ROW_BYTES } from '../../src/files/read-job.js';
import { read, readSteps } from './read.js';

const FILES = [
  ['CSV', `a,b\n${'1,xyz\n'.repeat(100_000)}`],
  ['a JSON list on one line', JSON.stringify(Array.from({ length: 50_000 }, (_, a) => ({ a })))],
  ['UTF-16', Buffer.from(`\ufeffa,b\n${'1,xyz\n'.repeat(50_000)}`, 'utf16le')],
  ['a list inside an object', JSON.stringify({ data: Array.from({ length: 50_000 }, (_, a) => ({ a })) })],
  ['columns that are lined up', `a  b\n${'1  xyz\n'.repeat(50_000)}`],
] as const;

test.each(FILES)('reading %s pauses all the way through, and charges for what it holds', (_, file) => {
  let charged = 0;
  let mostChargedInOneStep = 0;
  const steps = readSteps(file, {}, (bytes) => (charged += bytes));
  for (let before = 0; !steps.next().done; before = charged) {
    mostChargedInOneStep = Math.max(mostChargedInOneStep, charged - before);
  }
  expect(charged).toBeGreaterThan(file.length * 4);
  expect(mostChargedInOneStep).toBeLessThan(charged / 10);
});

test.each(FILES)('a refused charge ends the reading of %s', (_, file) => {
  const refuse = (bytes) => {
    if (bytes > 0) throw new Error('full');
  };
  expect(() => runNow(readSteps(file, {}, refuse))).toThrow('full');
});

test('one row of bare delimiters is charged for its cells', () => {
  let charged = 0;
  runNow(readSteps(`a,b\n1,2${','.repeat(600_000)}`, {}, (bytes) => (charged += bytes)));
  expect(charged).toBeGreaterThan(600_000 * 8);
});

test('a row past the size limit names its line', () => {
  const long = 'x'.repeat(MAX_ROW_BYTES + 10_000);
  expect(() => read(`a\n1\n"${long}`)).toThrow('line 3 is longer than 16 MB');
  expect(() => read(`{"a":1}\n{"a":"${long}"}`)).toThrow('line 2 is longer than 16 MB');
});
